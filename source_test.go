package hyperlat

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestSourceIsWhole(t *testing.T) {
	root, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	const format = `{{if and .Module .Module.Main}}{{$dir := .Dir}}
		{{- range .GoFiles}}{{$dir}}/{{println .}}{{end}}{{range .IgnoredGoFiles}}{{$dir}}/{{println .}}{{end}}
		{{- range .SFiles}}{{$dir}}/{{println .}}{{end}}{{range .EmbedFiles}}{{$dir}}/{{println .}}{{end}}{{end}}`
	list, err := exec.Command("go", "list", "-deps", "-f", format, "./core/ops", "./notebooks/kernel/internal/symbols", "./notebooks/kernel/internal/compiler/host").Output()
	if err != nil || len(list) == 0 {
		t.Fatalf("go list gave %q: %v", list, err)
	}
	for line := range strings.Lines(string(list)) {
		path, _ := filepath.Rel(root, strings.TrimSpace(line))
		if _, err := fs.Stat(Source, path); err != nil && !strings.HasSuffix(path, "_test.go") && !strings.Contains(path, "symbols") {
			t.Errorf("%s is not embedded; add a pattern to source.go", path)
		}
	}
}

func TestSourceHasNoTests(t *testing.T) {
	err := fs.WalkDir(Source, ".", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, "_test.go") || strings.Contains(path, "testdata") {
			t.Errorf("%s is embedded", path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
