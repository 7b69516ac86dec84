package kernel

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hyperlat/notebooks/kernel/internal/wire"
)

// A test's program is as temporary as that of go run.
func TestInstall(t *testing.T) {
	data, prefix := t.TempDir(), t.TempDir()
	t.Setenv("JUPYTER_DATA_DIR", data)
	for prefix, under := range map[string]string{"": data, prefix: filepath.Join(prefix, "share", "jupyter")} {
		dir, err := Install(prefix, "serve")
		if err != nil || dir != filepath.Join(under, "kernels", "hyperlat") {
			t.Fatalf("installed in %s: %v", dir, err)
		}
		var spec struct{ Argv []string }
		text, _ := os.ReadFile(filepath.Join(dir, "kernel.json"))
		if err := json.Unmarshal(text, &spec); err != nil || !slices.Equal(spec.Argv[1:], []string{"serve", "{connection_file}"}) {
			t.Fatalf("the specification is %s: %v", text, err)
		}
		if _, err := os.Stat(spec.Argv[0]); err != nil || temporary.MatchString(filepath.ToSlash(spec.Argv[0])) {
			t.Errorf("the program %s will not last: %v", spec.Argv[0], err)
		}
	}
}

func TestTemporaryPrograms(t *testing.T) {
	for path, want := range map[string]bool{
		"/tmp/go-build123/b001/exe/hyperlat":                    true,
		"/cache/ab/" + strings.Repeat("ab", 32) + "-d/hyperlat": true,
		"/home/user/go/bin/hyperlat":                            false,
	} {
		if temporary.MatchString(path) != want {
			t.Errorf("%s: want %v", path, want)
		}
	}
}

func TestStreamsKeepOrderAndWholeCharacters(t *testing.T) {
	var got []string
	o := &output{publish: func(_ *wire.Message, _ string, content any) {
		got = append(got, content.(object)["name"].(string)+" "+content.(object)["text"].(string))
	}}
	stream{o, "stderr"}.Write([]byte("a"))
	stream{o, "stdout"}.Write([]byte("bτ")[:2])
	o.end()
	stream{o, "stdout"}.Write([]byte("τ")[1:])
	o.end()
	if want := []string{"stderr a", "stdout b", "stdout τ"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
