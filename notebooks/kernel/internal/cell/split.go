// Package cell parses a notebook cell, in which imports, declarations and
// statements come in any order.
package cell

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"strings"
)

// Item is one declaration or statement at the top level of a cell.
type Item struct {
	// Node is an ast.Decl or an ast.Stmt.
	Node ast.Node
	// Quiet says that a written semicolon ends the item.
	Quiet bool

	file         *token.File
	source       string // the item inside its wrapper
	line, column int    // of Node in the cell
}

// SyntaxError is a cell that does not parse.
type SyntaxError struct {
	Line    int
	Message string
	// Incomplete says that more lines could mend the cell, and Depth is the
	// number of brackets left open.
	Incomplete bool
	Depth      int
}

func (e *SyntaxError) Error() string { return e.Message }

// Split parses a cell, whose first line has the given number. A package clause
// is skipped. The error is a *SyntaxError.
func Split(code string, firstLine int) ([]*Item, error) {
	var (
		s       scanner.Scanner
		items   []*Item
		failure *SyntaxError
		depth   int
		start   token.Pos
		first   token.Token
	)
	file := token.NewFileSet().AddFile("", -1, len(code))
	s.Init(file, []byte(code), func(at token.Position, message string) {
		if failure == nil {
			open := message == "raw string literal not terminated" || message == "comment not terminated"
			failure = &SyntaxError{Line: firstLine + at.Line - 1, Message: message, Incomplete: open}
		}
	}, 0)
	for {
		pos, tok, text := s.Scan()
		if failure != nil {
			return nil, failure
		}
		if !start.IsValid() {
			if tok == token.EOF {
				return items, nil
			} else if tok == token.SEMICOLON {
				continue
			}
			start, first = pos, tok
		}
		switch tok {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			depth++
		case token.RPAREN, token.RBRACK, token.RBRACE:
			depth--
		}
		if depth < 0 {
			return nil, &SyntaxError{Line: firstLine + file.PositionFor(pos, false).Line - 1, Message: "unexpected " + tok.String()}
		}
		if tok != token.EOF && (tok != token.SEMICOLON || depth > 0) {
			continue
		}
		if first == token.PACKAGE {
			start = token.NoPos
			continue
		}
		at := file.PositionFor(start, false)
		item, err := parse(code[at.Offset:file.Offset(pos)], first, firstLine+at.Line-1, at.Column)
		switch {
		case err == nil:
			item.Quiet = text == ";"
			items, start = append(items, item), token.NoPos
		case text != ";": // a written semicolon may be in the head of a for, an if or a switch
			err.Incomplete, err.Depth = tok == token.EOF && (depth > 0 || err.Incomplete), depth
			if tok == token.EOF && strings.HasSuffix(strings.TrimSpace(code), ";") && depth == 0 {
				err.Incomplete = false
			}
			return nil, err
		}
	}
}

// parse reads text as a declaration, or else as a statement.
func parse(text string, first token.Token, line, column int) (*Item, *SyntaxError) {
	const asDeclaration, asStatement = "package p;", "package p;func _(){"
	sources := []string{asStatement + text + "\n}"}
	switch first {
	case token.IMPORT, token.CONST, token.TYPE, token.VAR:
		sources = []string{asDeclaration + text}
	case token.FUNC:
		sources = []string{asDeclaration + text, sources[0]}
	}
	var furthest *SyntaxError
	for _, source := range sources {
		files := token.NewFileSet()
		f, err := parser.ParseFile(files, "", source, parser.SkipObjectResolution)
		var list scanner.ErrorList
		if errors.As(err, &list) {
			at := min(list[0].Pos.Line-1, strings.Count(text, "\n"))
			if furthest == nil || line+at > furthest.Line {
				furthest = &SyntaxError{Line: line + at, Message: list[0].Msg, Incomplete: list[0].Pos.Offset >= len(source)-1}
			}
			continue
		}
		item := &Item{Node: f.Decls[0], file: files.File(f.Pos()), source: source, line: line, column: column}
		if strings.HasPrefix(source, asStatement) {
			item.Node = f.Decls[0].(*ast.FuncDecl).Body.List[0]
		}
		return item, nil
	}
	return nil, furthest
}

// Line returns the number of the item's first line.
func (it *Item) Line() int { return it.line }

// LineOf returns the number of the line on which a part of the item starts.
func (it *Item) LineOf(n ast.Node) int { return it.line + it.file.PositionFor(n.Pos(), false).Line - 1 }

// Source returns the item as it was written.
func (it *Item) Source() string { return it.SourceOf(it.Node) }

// SourceOf returns a part of the item as it was written.
func (it *Item) SourceOf(n ast.Node) string {
	return it.source[it.file.Offset(n.Pos()):it.file.Offset(n.End())]
}

// Span returns the source between two positions, after a line directive that keeps them.
func (it *Item) Span(from, to token.Pos) string {
	if from >= to {
		return ""
	}
	at, origin := it.file.PositionFor(from, false), it.file.PositionFor(it.Node.Pos(), false)
	if at.Line == origin.Line {
		at.Column += it.column - origin.Column
	}
	return fmt.Sprintf(" /*line :%d:%d*/%s", it.line+at.Line-origin.Line, at.Column, it.source[at.Offset:it.file.Offset(to)])
}
