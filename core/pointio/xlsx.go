package pointio

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

// maxWorkbook limits a workbook's size after decompression.
const maxWorkbook = 2 << 30

// workbook reads a sheet of an .xlsx file, as the table of text that its cells make.
func (r *reading) workbook(ctx context.Context, s *source) error {
	if err := memory.Check(8*float64(s.size), "reading the workbook"); err != nil {
		return err
	}
	packed, err := io.ReadAll(io.LimitReader(s, maxWorkbook/4))
	if err != nil {
		return err
	}
	archive, err := openArchive(packed, s.path)
	if err != nil {
		return err
	}
	text, err := r.sheetText(ctx, packed)
	if err != nil {
		return err
	}
	unsaved, err := unsavedFormulas(ctx, archive, r.Sheet)
	if err != nil {
		return err
	}
	sheet, err := newSource(ctx, "", bytes.NewReader(text), int64(len(text)))
	if err != nil {
		return err
	}
	in, err := r.text(ctx, sheet, nil)
	if err == nil {
		err = r.delimited(ctx, in, '\t')
	}
	if len(unsaved) > 0 && (err == nil || errors.Is(err, fault.ErrInput)) {
		err = r.weighFormulas(unsaved, err)
	}
	if err != nil {
		return fmt.Errorf("sheet %q: %w", r.Sheet, err)
	}
	return nil
}

// openArchive refuses what is no workbook, or is too large, before it is unpacked.
func openArchive(packed []byte, path string) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return nil, err
	}
	size, isWorkbook := 0.0, false
	for _, part := range archive.File {
		size += float64(part.UncompressedSize64)
		isWorkbook = isWorkbook || strings.HasSuffix(strings.ToLower(part.Name), "workbook.xml")
	}
	switch {
	case !isWorkbook:
		return nil, refuseArchive(archive, path)
	case size > maxWorkbook:
		return nil, fault.Input("the workbook unpacks to more than the limit of %d GiB; save the sheet as CSV", maxWorkbook>>30)
	}
	return archive, fault.First(checkRatio(size, float64(len(packed))), memory.Check(6*size, "reading the workbook"))
}

// sheetText returns the chosen sheet's values, a row to a line, and sets r.Sheet.
func (r *reading) sheetText(ctx context.Context, packed []byte) (text []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts some of the indices in a file
			err = fmt.Errorf("%v", cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(packed), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: maxWorkbook})
	if err != nil {
		return nil, err
	}
	defer book.Close()
	sheets := book.GetSheetList()
	if r.Sheet != "" {
		if !slices.ContainsFunc(sheets, func(name string) bool { return strings.EqualFold(name, r.Sheet) }) {
			return nil, fault.Input("there is no sheet %q; the workbook has %.40q", r.Sheet, sheets)
		}
		return cellText(ctx, book, r.Sheet, -1)
	}
	var used []string
	for _, name := range sheets {
		if first, err := cellText(ctx, book, name, 1); err == nil && len(bytes.TrimSpace(first)) > 0 {
			used = append(used, name)
		} else if err != nil && len(sheets) == 1 {
			return nil, err
		}
	}
	if len(used) == 0 {
		return nil, fault.Input("the file has no points: all its sheets are empty, or hold only formulas without saved values; in that case, %s", recalculate)
	}
	if r.Sheet = used[0]; len(used) > 1 {
		r.warn("the workbook has the sheets %.40q, of which the first was read; choose one, as in %s", used, r.spell("sheet", used[1]))
	}
	return cellText(ctx, book, r.Sheet, -1)
}

// cellText returns a sheet up to so many filled rows, or all if most is negative.
func cellText(ctx context.Context, book *excelize.File, sheet string, most int) ([]byte, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var lines [][]byte
	var widths []int
	size, widest := 0, 0
	plain := strings.NewReplacer("\t", " ", "\n", " ", "\r", " ", `"`, "”", "\x00", " ")
	for most != 0 && rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err := fault.First(err, ctx.Err()); err != nil {
			return nil, err
		}
		cells = cells[:filled(cells)]
		if len(cells) > 0 {
			most--
		}
		for c, cell := range cells {
			cells[c] = plain.Replace(cell)
		}
		lines, widths = append(lines, []byte(strings.Join(cells, "\t"))), append(widths, len(cells))
		size, widest = size+len(lines[len(lines)-1]), max(widest, len(cells))
		if len(lines) > excelize.TotalRows || size+len(lines)*widest > maxWorkbook/4 {
			return nil, fault.Input("the sheet %q is larger than the limit of %d rows or %d MiB of values; save it as CSV", sheet, excelize.TotalRows, maxWorkbook>>22)
		}
	}
	if err := fault.First(rows.Error(), memory.Check(3*float64(size+len(lines)*widest), "reading the sheet")); err != nil {
		return nil, err
	}
	text, tabs := make([]byte, 0, size+len(lines)), bytes.Repeat([]byte{'\t'}, widest)
	for i, l := range lines {
		if text = append(text, l...); widths[i] > 0 { // a sheet leaves out the empty cells at the end of a row
			text = append(text, tabs[widths[i]:]...)
		}
		text = append(text, '\n')
	}
	return text, nil
}
