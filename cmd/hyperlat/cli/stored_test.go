package cli

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// stored returns the pairs of a command and its output that the releases stored.
func stored(t *testing.T) (pairs [][]string) {
	paths, _ := filepath.Glob("testdata/*.txt.gz")
	for _, path := range paths {
		unzipped, err := gzip.NewReader(strings.NewReader(content(t, path)))
		if err != nil {
			t.Fatal(err)
		}
		text, err := io.ReadAll(unzipped)
		if err != nil {
			t.Fatal(err)
		}
		pairs = slices.AppendSeq(pairs, slices.Chunk(strings.Split(strings.TrimSpace(string(text)), "\n"), 2))
	}
	if len(pairs) == 0 {
		t.Fatal("no release has stored anything")
	}
	return pairs
}

// compare fails where new JSON lacks a key of the old, or has another number.
func compare(t *testing.T, path string, old, new any, numbers bool) {
	switch old := old.(type) {
	case map[string]any:
		object, _ := new.(map[string]any)
		for key, value := range old {
			if _, ok := object[key]; !ok {
				t.Errorf("%s lacks %s", path, key)
			} else if !slices.Contains([]string{"warnings", "summary", "reductions", "comparison"}, key) { // A comparison may rank other models first.
				compare(t, path+"."+key, value, object[key], numbers)
			}
		}
	case []any:
		list, _ := new.([]any)
		if numbers && len(list) != len(old) {
			t.Errorf("%s has %d values, and had %d", path, len(list), len(old))
		}
		for i := range min(len(old), len(list)) {
			compare(t, path, old[i], list[i], numbers)
		}
	case float64:
		// Processors round differently, and a search stops within about 1e-5 of its minimum.
		if v, ok := new.(float64); !ok || numbers && math.Abs(v-old) > 1e-4*math.Abs(old)+1e-8 {
			t.Errorf("%s is %v, and was %v", path, new, old)
		}
	}
}

func TestCommandsPrintWhatTheyPrinted(t *testing.T) {
	pairs := stored(t)
	t.Chdir(t.TempDir())
	printed := map[string]string{} // Each release stored the commands of the one before.
	for _, pair := range pairs {
		line, old := pair[0], decode[any](t, pair[1])
		if text, ok := old.(string); ok {
			name := line[strings.LastIndex(line, " ")+1:]
			if filepath.Ext(name) == ".npy" {
				text = string(decode[[]byte](t, pair[1]))
			}
			create(t, name, text)
			continue
		}
		if printed[line] == "" {
			printed[line] = hyperlat(t, line)
		}
		if !strings.HasPrefix(printed[line], `{"format":1,`) {
			t.Errorf("%s has no format: %.40s", line, printed[line])
		}
		// The numbers of these are compared in Python, which lists those that were corrected.
		command, _, _ := strings.Cut(line, " ")
		inPython := slices.Contains([]string{"analyze", "verdict", "compare"}, command) || strings.Contains(line, "--intervals")
		compare(t, line, old, decode[any](t, printed[line]), !inPython)
	}
	if got := hyperlat(t, "summary marked.csv --statistic pattern --json"); !strings.Contains(got, `"label_names":["Cl, free","Na"],"label_codes":[1,0,1]`) {
		t.Errorf("the stored file of format 2 gave %s", got)
	}
}

func TestStoredModelsAndWindowsAreRead(t *testing.T) {
	pairs := stored(t)
	t.Chdir(t.TempDir())
	for _, pair := range pairs {
		if !strings.HasPrefix(pair[0], "fit") {
			continue
		}
		fit := decode[map[string]json.RawMessage](t, pair[1])
		create(t, "old.json", pair[1])
		create(t, "window.json", string(fit["window"]))
		create(t, "new.json", `{"format":1,`+strings.TrimPrefix(pair[1][1:], `"format":1,`))
		want := hyperlat(t, "simulate --seed 1 --window box:24,22.5 --model", string(fit["model"]))
		for _, file := range []string{"old.json", "new.json"} {
			if hyperlat(t, "simulate --seed 1 --window window.json --model "+file) != want {
				t.Errorf("%s of %q gives another sample", file, pair[0])
			}
		}
	}
	var stderr bytes.Buffer
	later := []string{"window", "--window", `{"format": 2, "type": "box"}`}
	if run(context.Background(), later, os.Stdout, &stderr) == 0 || !strings.Contains(stderr.String(), "upgrade") {
		t.Errorf("a later format gave %q", &stderr)
	}
}
