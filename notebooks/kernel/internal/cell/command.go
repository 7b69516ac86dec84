package cell

import (
	"errors"
	"strings"
)

// Command finds the first line that starts with ! where a statement could, and
// that isGo does not claim. It returns the code before that line, the command
// without its !, and the rest of the cell, with blank lines in place of what
// came before so that it keeps its line numbers. A backslash continues a command.
func Command(code string, isGo func(before, line string) bool) (before, command, rest string, found bool) {
	lines := strings.SplitAfter(code, "\n")
	for i, line := range lines {
		command, found = strings.CutPrefix(strings.TrimSpace(line), "!")
		if !found {
			continue
		}
		before = strings.Join(lines[:i], "")
		var syntax *SyntaxError
		if _, err := Split(before, 1); errors.As(err, &syntax) && syntax.Incomplete || isGo(before, command) {
			continue
		}
		end := i + 1
		for ; strings.HasSuffix(command, `\`) && end < len(lines); end++ {
			command = strings.TrimSuffix(command, `\`) + strings.TrimRight(lines[end], " \t\r\n")
		}
		return before, command, strings.Repeat("\n", end) + strings.Join(lines[end:], ""), true
	}
	return code, "", "", false
}
