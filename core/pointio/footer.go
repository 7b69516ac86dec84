package pointio

import (
	"io"
	"slices"
	"strings"
	"unicode"

	"hyperlat/core/internal/fault"
)

var (
	startsLikeNumber = lazily(`^["']?[-+−]?[.,]?\d`)
	rule             = lazily(`^[-=_*+~| ]{3,}$`)
	// A total is no point. The other statistics count as such only beside one.
	total     = lazily(`(?i)^((grand )?totals?|sum|mean|average|median):?$`)
	statistic = lazily(`(?i)^(s\.?d\.?|std\.? ?(dev\.?)?|stdev|standard deviation|s\.?e\.?m?|var(iance)?|min(imum)?|max(imum)?|count|range|\d\d%):?$`)
)

// withoutFooter sets apart the last lines of a sample that start with a word and
// have far fewer numbers than the rows, so that they do not shape the table.
func withoutFooter(records []record) (table, after []record) {
	// weigh counts what looks like a number, whatever the separator is.
	weigh := func(text string) (numbers int, leads bool) {
		for i, token := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" \t,;|", r) }) {
			if startsLikeNumber().MatchString(token) {
				numbers, leads = numbers+1, leads || i == 0
			}
		}
		return numbers, leads
	}
	const judged = 200 // lines, from the end
	votes, usual := map[int]int{}, 0
	for _, row := range records[max(0, len(records)-judged):] {
		if !row.comment {
			n, _ := weigh(row.text)
			votes[n] += n * n
			if votes[n] > votes[usual] {
				usual = n
			}
		}
	}
	end := len(records)
	for ; end > 0 && usual > 0; end-- {
		n, leads := weigh(records[end-1].text)
		if !records[end-1].comment && (leads || 2*n > usual) {
			break
		}
	}
	return slices.Clip(records[:end]), records[end:]
}

// footer passes over the rest of a file from a line that is no row: the pending
// lines, and then those of in. If a row may be among them, it returns cause.
// First is the table's first row.
func (r *reading) footer(in *lines, first []string, pending []line, cause error) error {
	const chance = 5 // In a second table of ragged rows, one in so many may fit the first.
	t := r.table
	var start line
	others, remarks, fitting := 0, 0, 0
	for len(r.coords) > 0 {
		l, err := line{}, error(nil)
		if len(pending) > 0 {
			l, pending = pending[0], pending[1:]
		} else {
			l, err = in.next()
		}
		if err == io.EOF && fitting > remarks/chance {
			return cause
		} else if err == io.EOF {
			r.warnOfFooter(start, others, remarks+fitting)
			return nil
		} else if err != nil {
			return err
		}
		fields := split(strings.ReplaceAll(l.text, "\x00", ""), t.separator)
		if filled(fields) == 0 || isComment([]byte(l.text)) {
			continue
		}
		if start.number == 0 {
			start = l
		}
		_, err = r.row(nil, new(dictionary), l.text)
		switch {
		case labelled(fields, first, total()) != "":
			remarks++
		case err == nil && labelled(fields, first, statistic()) == "":
			fitting++
			if fitting > chance+remarks {
				return cause
			}
		case remarks == 0 && allMissing(fields, t.columns) && len(fields) >= len(t.names) && slices.ContainsFunc(fields, isNumber):
			others++
		case remarks == 0 && t.mayBeRow(fields, first):
			return cause
		default:
			remarks++
		}
	}
	return cause
}

func (r *reading) warnOfFooter(start line, others, remarks int) {
	t := r.table
	name := t.names[t.columns[0]]
	switch {
	case remarks > 0:
		r.warn("the table ends above line %d (%.40q); the %d lines from there on are no rows of it, and were passed over", start.number, start.text, others+remarks)
	case others > 0 && (name == "" || len(matching(t.names, name)) == 1): // Repeated names show that columns stand side by side.
		r.warn("the coordinates end above line %d; the %d rows from there on have values in other columns only, and were passed over", start.number, others)
	}
}

// mayBeRow reports whether a line could be a damaged row, rather than a remark.
func (t *layout) mayBeRow(fields, first []string) bool {
	lead := fields[0]
	switch {
	case startsLikeNumber().MatchString(lead):
		return true
	case slices.ContainsFunc(t.columns, func(c int) bool { return c < len(fields) && isNumber(fields[c]) }):
		return !isNumber(first[0]) || isMissing(lead) || !strings.ContainsFunc(lead, unicode.IsLetter)
	case rule().MatchString(lead):
		return false
	}
	return allMissing(fields, t.columns) && (filled(fields) > 1 || isMissing(lead))
}

// labelled returns a row's field that is such a word, unless the first row has one there too.
func labelled(fields, first []string, word interface{ MatchString(string) bool }) string {
	for c, field := range fields {
		if c < len(first) && word.MatchString(field) && !word.MatchString(first[c]) {
			return field
		}
	}
	return ""
}

// dropTotals takes back the last points if their lines are labelled as
// summaries of the others. A total with points below it is an error.
func (r *reading) dropTotals(first []string, lines []line) error {
	if r.own.seen {
		return nil
	}
	var top line
	values, sure, below := 0, "", false
	for _, l := range slices.Backward(lines[max(0, len(lines)-footerLines):]) {
		point, err := r.row(nil, new(dictionary), l.text)
		if err != nil || len(point) == 0 {
			continue
		}
		fields := split(l.text, r.table.separator)
		word := labelled(fields, first, total())
		switch {
		case word != "" && below:
			return onLine(l.number, fault.Input("the row is labelled %q, so it is a summary and not a point; remove it, or put # before it", word))
		case word != "":
			top, values, sure = l, values+len(point), word
		case !below && labelled(fields, first, statistic()) != "":
			top, values = l, values+len(point)
		default:
			below = true
		}
	}
	if sure != "" {
		r.coords = r.coords[:len(r.coords)-values]
		r.warn("the rows from line %d on are summaries, such as %q, and were not read as points", top.number, sure)
	}
	return nil
}
