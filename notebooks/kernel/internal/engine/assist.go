package engine

import (
	"go/types"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const keywords = `break case chan const continue default defer else fallthrough for func go goto if import
interface map range return select struct switch type var`

var (
	openImport = regexp.MustCompile(`\bimport\s*(?:\([^)]*?|\w*\s*)"([\w/.-]*)$`)
	selector   = regexp.MustCompile(`[\pL\pN_.]*$`)
)

// Complete returns the words that may end the text before the cursor, and the
// part of them that is already typed.
func Complete(e Engine, before string) (matches []string, typed string) {
	var words []string
	if m := openImport.FindStringSubmatch(before); m != nil {
		words, typed = e.Packages(), m[1]
	} else {
		parts := strings.Split(selector.FindString(before), ".")
		typed, parts = parts[len(parts)-1], parts[:len(parts)-1]
		words = e.Lookup(parts).Members
		if len(parts) == 0 {
			words = slices.Concat(words, strings.Fields(keywords), types.Universe.Names(), e.Lookup(enclosing(before, '{', '}')).Fields)
		}
	}
	matches = []string{}
	for _, word := range words {
		if strings.HasPrefix(word, typed) && !strings.HasPrefix(word, "_") {
			matches = append(matches, word)
		}
	}
	slices.Sort(matches)
	return slices.Compact(matches), typed
}

// Inspect describes the name at the cursor, or else the call that the cursor is in.
func Inspect(e Engine, before, after string) (text string, found bool) {
	rest := strings.TrimLeftFunc(after, func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) })
	name := selector.FindString(before) + after[:len(after)-len(rest)]
	for _, parts := range [][]string{strings.Split(name, "."), enclosing(before, '(', ')'), enclosing(before, '{', '}')} {
		if text := e.Lookup(parts).Doc; text != "" {
			return text, true
		}
	}
	return "", false
}

// enclosing returns the dotted name before the innermost bracket that is open.
func enclosing(before string, open, closed byte) []string {
	depth := 0
	for i := len(before) - 1; i >= 0; i-- {
		switch before[i] {
		case closed:
			depth++
		case open:
			depth--
		}
		if depth < 0 {
			return strings.Split(selector.FindString(before[:i]), ".")
		}
	}
	return []string{""}
}
