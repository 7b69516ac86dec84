package compiler

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"hyperlat/core/pointio"
)

// publish adds a version of a module with one file to a module proxy in a folder.
func publish(t *testing.T, proxy, path, version, requires, source string) {
	module := fmt.Sprintf("module %s\n\ngo 1.26\n%s\n", path, requires)
	var archive bytes.Buffer
	z := zip.NewWriter(&archive)
	for name, text := range map[string]string{"go.mod": module, "a.go": source} {
		w, err := z.Create(path + "@" + version + "/" + name)
		if err != nil {
			t.Fatal(err)
		}
		io.WriteString(w, text)
	}
	dir := filepath.Join(proxy, path, "@v")
	err := errors.Join(z.Close(), os.MkdirAll(dir, 0o700))
	for name, text := range map[string]string{
		"list": version, version + ".mod": module, version + ".zip": archive.String(), version + ".info": `{"Version": "` + version + `"}`,
	} {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	if err != nil {
		t.Fatal(err)
	}
}

// The test has a module cache of its own, which takes hyperlat's requirements from the user's.
func TestOtherModules(t *testing.T) {
	onlyInFull(t)
	first, _ := start(t)
	cache, err := exec.Command("go", "env", "GOMODCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	proxy := t.TempDir()
	t.Setenv("GOPROXY", "file://"+proxy+",file://"+strings.TrimSpace(string(cache))+"/cache/download")
	t.Setenv("GOSUMDB", "off")
	t.Setenv("GOMODCACHE", t.TempDir())
	defer exec.Command("go", "clean", "-modcache").Run() // its files are read-only
	publish(t, proxy, "example.test/count", "v1.0.0", "", "package count; var n = 10; func Next() int { n++; return n }")
	s, err := New(context.Background(), first.out)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if got := transcript(s, `import "example.test/count"; count.Next()---count.Next()`); got != "11|12" {
		t.Errorf("got %s", got)
	}

	publish(t, proxy, "example.test/count", "v1.1.0", "", "package count; func Next() int { return 0 }")
	publish(t, proxy, "example.test/user", "v1.0.0", "require example.test/count v1.1.0", `package user; import "example.test/count"; var N = count.Next()`)
	want := "compile error: this needs example.test/count v1.1.0, and v1.0.0 is running; restart the kernel, and put the import in the first cell|13"
	if got := transcript(s, `import "example.test/user"---import "sort"; count.Next()`); got != want {
		t.Errorf("got %s", got)
	}
	s.reset()
	if got := transcript(s, `import "example.test/user"; user.N`); got != "0" {
		t.Errorf("got %s", got)
	}
	mine := t.TempDir()
	edit := exec.Command("go", "-C", s.Module(), "mod", "edit", "-replace", "example.test/mine="+mine)
	if err := errors.Join(edit.Run(), os.WriteFile(filepath.Join(mine, "go.mod"), []byte("module example.test/mine"), 0o600),
		os.WriteFile(filepath.Join(mine, "a.go"), []byte("package mine; const N = 5"), 0o600)); err != nil {
		t.Fatal(err)
	}
	if got := transcript(s, `1---import "example.test/mine"; mine.N`); got != "1|5" {
		t.Errorf("got %s", got)
	}
	for _, path := range []string{"example.test/none", "nosuch/package", "hyperlat/core/none"} {
		if _, failure := s.Run("In[1]", "\nimport `"+path+"`"); failure == nil || !strings.Contains(failure.Message, path) || len(failure.Traceback) != 2 {
			t.Errorf("%s gave %q", path, failure)
		}
	}
}

// Parquet's reader has assembly that plugins cannot hold.
func TestAllOfTheCoreLoads(t *testing.T) {
	onlyInFull(t)
	s, _ := start(t)
	if err := s.Warm(context.Background()); err != nil {
		t.Fatal(err)
	}
	const file = "../../../../core/pointio/testdata/tables/zstd.parquet"
	want, err := pointio.Read(context.Background(), file, pointio.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	code := "import (_ `hyperlat/core/ops`; `hyperlat/core/pointio`); p, err := pointio.Read(context.Background(), `" + file + "`, pointio.ReadOptions{})"
	if got := transcript(s, code+"---p.Intensity()"); got != fmt.Sprint(want.Intensity()) {
		t.Errorf("got %s, want %v", got, want.Intensity())
	}
}
