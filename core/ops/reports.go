package ops

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"hyperlat/core/analysis"
	"hyperlat/core/internal/fault"
	"hyperlat/core/pointio"
	"hyperlat/internal/outfile"
)

var reportTopic = topic{
	operations: map[string]operation{
		"analyze":     with1("pattern", analysis.Analyze),
		"save_report": only2("report", "path", saveReport[*analysis.Report]),
	},
	classes: map[string]any{
		"report": analysis.Report{},
	},
}

// saveReport writes a report's page, or its JSON if the path ends in .json.
func saveReport[R interface{ HTML() string }](ctx context.Context, r R, path string) (any, error) {
	if err := outfile.CheckName(path, "a report", ".html", ".htm", ".json"); err != nil {
		return nil, fault.Input("%w", err)
	}
	return nil, pointio.WriteFileContext(ctx, path, func(w io.Writer) error {
		if !strings.EqualFold(filepath.Ext(path), ".json") {
			_, err := io.WriteString(w, r.HTML())
			return err
		}
		text, err := Marshal(r)
		if err == nil {
			_, err = w.Write(append(text, '\n'))
		}
		return err
	})
}
