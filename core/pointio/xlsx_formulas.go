package pointio

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"hyperlat/core/internal/fault"
)

const recalculate = "open the workbook in Excel or LibreOffice and save it, so that they are computed"

// sheetPart returns the XML of a sheet, or nil if it is not where workbooks have
// it. Stale says that the workbook asks to be recalculated when it is opened.
func sheetPart(archive *zip.Reader, name string) (part []byte, stale bool) {
	var book struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	for file, to := range map[string]any{"xl/workbook.xml": &book, "xl/_rels/workbook.xml.rels": &links} {
		text, err := fs.ReadFile(archive, file)
		if err != nil || xml.Unmarshal(text, to) != nil {
			return nil, false
		}
	}
	for _, sheet := range book.Sheets {
		for _, link := range links.All {
			if strings.EqualFold(sheet.Name, name) && link.ID == sheet.ID {
				part, _ = fs.ReadFile(archive, path.Join("xl", strings.TrimPrefix(link.Target, "/xl/")))
				return part, book.Calculation.OnLoad
			}
		}
	}
	return nil, false
}

// unsavedFormulas returns, for each column of a sheet that has one, the first cell
// whose formula has no saved value. Scripts write none, or a 0 for every formula.
func unsavedFormulas(ctx context.Context, archive *zip.Reader, sheet string) (map[int]string, error) {
	part, stale := sheetPart(archive, sheet)
	if !bytes.Contains(part, []byte("</f>")) && !bytes.Contains(part, []byte(":f>")) {
		return nil, nil
	}
	empty, zero := map[int]string{}, map[int]string{}
	d := xml.NewDecoder(bytes.NewReader(part))
	for {
		token, err := d.Token()
		if err == io.EOF {
			break
		}
		if err := fault.First(err, ctx.Err()); err != nil {
			return nil, err
		}
		start, ok := token.(xml.StartElement)
		if !ok || start.Name.Local != "c" {
			continue
		}
		var c struct {
			Place   string  `xml:"r,attr"`
			Type    string  `xml:"t,attr"`
			Formula *string `xml:"f"`
			Value   *string `xml:"v"`
		}
		if err := d.DecodeElement(&c, &start); err != nil {
			return nil, err
		}
		column, _, _ := excelize.CellNameToCoordinates(c.Place)
		switch {
		case c.Formula == nil:
		case c.Value == nil || *c.Value == "" && c.Type != "str": // An empty string is a value.
			empty[column-1] = cmp.Or(empty[column-1], c.Place)
		case *c.Value == "0":
			zero[column-1] = cmp.Or(zero[column-1], c.Place)
		default:
			stale = false
		}
	}
	if stale {
		maps.Copy(empty, zero)
	}
	return empty, nil
}

// weighFormulas returns the error of a sheet with such formulas, given that of
// reading it. They are harmless only beside columns that are known to be the ones wanted.
func (r *reading) weighFormulas(unsaved map[int]string, readErr error) error {
	columns := slices.Sorted(maps.Keys(unsaved))
	example := printable(unsaved[columns[0]])
	if readErr == nil && len(r.Columns) > 0 || readErr == nil && !r.guessed && filled(r.table.names) > 0 {
		if !slices.ContainsFunc(slices.Concat(r.table.slots, r.table.numberColumns()), func(c int) bool { return slices.Contains(columns, c) }) {
			r.warn("some formulas, such as that in cell %.20s, have no saved value; their columns were not read", example)
			return nil
		}
	}
	return fault.Input("some formulas, such as that in cell %.20s, have no saved value; %s", example, recalculate)
}
