package figure

import (
	"fmt"
	"strings"
)

// HTML returns the card as a fragment of a page, with its figures inline. It
// needs no style sheet or script, and every string in it stays text.
func (c Card) HTML() string {
	var b strings.Builder
	b.WriteString(`<div class="hyperlat-card" style="margin:.5em 0">`)
	if c.Title != "" {
		fmt.Fprintf(&b, `<h3 style="margin:0 0 .4em">%s</h3>`, escape(c.Title))
	}
	if len(c.Rows) > 0 {
		b.WriteString(`<table style="border-collapse:collapse;margin:0 0 .6em">`)
		const cell = "text-align:left;vertical-align:top;padding:.15em 1.2em .15em 0"
		for _, row := range c.Rows {
			fmt.Fprintf(&b, `<tr><th scope="row" style="%[1]s;font-weight:normal;opacity:.75">%[2]s</th><td style="%[1]s">%[3]s</td></tr>`, cell, escape(row.Name), escape(row.Value))
		}
		b.WriteString("</table>")
	}
	if len(c.Figures) > 0 {
		b.WriteString(`<div class="hyperlat-figures">`)
		for _, f := range c.Figures {
			b.WriteString(f.SVG())
		}
		b.WriteString("</div>")
	}
	for _, note := range c.Notes {
		fmt.Fprintf(&b, `<p style="margin:.4em 0">%s</p>`, escape(note))
	}
	for _, warning := range c.Warnings {
		fmt.Fprintf(&b, `<p style="margin:.4em 0;padding:.3em .7em;border-left:3px solid #e69f00;background:rgba(230,159,0,.12)"><b>Warning:</b> %s</p>`, escape(warning))
	}
	b.WriteString("</div>")
	return b.String()
}
