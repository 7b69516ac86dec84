package kernel

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"

	"hyperlat/notebooks/kernel/internal/cell"
	"hyperlat/notebooks/kernel/internal/display"
	"hyperlat/notebooks/kernel/internal/engine"
	"hyperlat/notebooks/kernel/internal/process"
)

// run runs a cell: its Go in the engine, and its commands in the shell.
func (s *server) run(label, code string) (display.Bundle, *engine.Error) {
	ctx := s.live.Renew()
	interrupted := engine.NewError("interrupt", engine.ErrInterrupted.Error())
	e, err := s.choice.wait(ctx)
	if ctx.Err() != nil {
		return nil, interrupted
	}
	if err != nil {
		return nil, engine.NewError("error", err.Error())
	}
	if s.choice.notice != "" && !s.out.isSilent() {
		fmt.Fprint(stream{s.out, "stderr"}, s.choice.notice)
		s.choice.notice = ""
	}
	for {
		before, command, rest, found := cell.Command(code, func(before, line string) bool { return isNegation(e, before, line) })
		if !found {
			return e.Run(label, code)
		}
		result, failure := e.Run(label, before)
		if failure != nil {
			return nil, failure
		}
		if result != nil {
			s.out.display(result)
		}
		err := s.command(ctx, command)
		if ctx.Err() != nil {
			return nil, interrupted
		}
		if err != nil {
			return nil, engine.NewError("command failed", fmt.Sprintf("%s: %v", strings.TrimSpace(command), err))
		}
		code = rest
	}
}

func (s *server) command(ctx context.Context, line string) error {
	cmd := process.Shell(ctx, line)
	cmd.Stdout, cmd.Stderr, cmd.Env = stream{s.out, "stdout"}, stream{s.out, "stderr"}, append(os.Environ(), s.choice.env...)
	if err := cmd.Run(); !errors.Is(err, exec.ErrWaitDelay) { // which tells of a job left in the background
		return err
	}
	return nil
}

// operand matches the name that starts an expression, and a bracket that would be wrong in a command.
var operand = regexp.MustCompile(`^!*([\pL\pN_]*)[\pL\pN_.]*([(\[]?)`)

// isNegation reports whether what follows a ! is Go, as in !done or !ok(x), and not a command.
func isNegation(e engine.Engine, before, line string) bool {
	if _, err := parser.ParseExpr(strings.TrimSuffix(line, ";")); err != nil || strings.HasPrefix(line, " ") {
		return false
	}
	m := operand.FindStringSubmatch(line)
	if m[2] != "" || m[1] == "true" || m[1] == "false" {
		return true
	}
	if meaning := e.Lookup(m[1:2]); meaning.Doc != "" && !meaning.Package {
		return true
	}
	items, _ := cell.Split(before, 1) // the engine will report a syntax error
	return slices.ContainsFunc(items, func(item *cell.Item) bool {
		n, ok := item.Node.(*ast.AssignStmt)
		return slices.Contains(cell.Declared(item.Node), m[1]) || ok && slices.ContainsFunc(n.Lhs, func(left ast.Expr) bool { return cell.Names(left)[m[1]] })
	})
}
