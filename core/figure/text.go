package figure

import (
	"fmt"
	"strings"
	"unicode"
)

// String returns the card as text, without its figures. Control characters, which a label
// could send to a terminal, are replaced.
func (c Card) String() string {
	var b strings.Builder
	b.WriteString(c.Title)
	width := 0
	for _, row := range c.Rows {
		width = max(width, len([]rune(row.Name)))
	}
	for _, row := range c.Rows {
		fmt.Fprintf(&b, "\n  %-*s  %s", width, row.Name, row.Value)
	}
	for _, note := range c.Notes {
		b.WriteString("\n" + note)
	}
	for _, warning := range c.Warnings {
		b.WriteString("\nWarning: " + warning)
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, b.String())
}
