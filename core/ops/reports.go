package ops

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"hyperlat/core/analysis"
	"hyperlat/core/pointio"
)

var reportTopic = topic{
	operations: map[string]operation{
		"analyze":     with1("pattern", analysis.Analyze),
		"save_report": only2("report", "path", saveReport),
	},
	classes: map[string]any{
		"report": analysis.Report{},
	},
}

// saveReport writes a report's page, or its JSON if the path ends in .json.
func saveReport(_ context.Context, r *analysis.Report, path string) (any, error) {
	return nil, pointio.WriteFile(path, func(w io.Writer) error {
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
