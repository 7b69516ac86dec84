// Command notices prints the licences of all that is linked into some packages:
//
//	go run ./capi/notices [-target GOOS/GOARCH] [-tags TAGS] PACKAGE...
//
// Whoever passes on a library or a program must pass these on with it.
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// notice matches the names of files whose text must go with a module.
var notice = regexp.MustCompile(`(?i)^((un)?licen[cs]e|copying|notice|patents)|licen[cs]e(\.txt|\.md)?$`)

func main() {
	target := flag.String("target", runtime.GOOS+"/"+runtime.GOARCH, "the system and processor")
	tags := flag.String("tags", "", "the build tags")
	flag.Parse()
	files, err := noticeFiles(*target, *tags, flag.Args())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("hyperlat is under the MIT licence. It contains the following work of others.")
	for _, owner := range slices.Sorted(maps.Keys(files)) {
		if len(files[owner]) == 0 {
			log.Fatalf("found no licence for %s", owner)
		}
		for _, name := range slices.Sorted(maps.Keys(files[owner])) {
			text, err := os.ReadFile(files[owner][name])
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("\n==== %s: %s ====\n\n%s\n", owner, name, strings.TrimSpace(string(text)))
		}
	}
}

// noticeFiles returns the paths of the notices, by module and by their name within it.
func noticeFiles(target, tags string, packages []string) (map[string]map[string]string, error) {
	const format = "{{if .Standard}}Go\t{{.Root}}\t{{.Dir}}{{else if not .Module.Main}}{{.Module}}\t{{.Module.Dir}}\t{{.Dir}}{{end}}"
	system, processor, _ := strings.Cut(target, "/")
	list := exec.Command("go", append([]string{"list", "-deps", "-tags", tags, "-f", format}, packages...)...)
	list.Env, list.Stderr = append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=1"), os.Stderr
	lines, err := list.Output()
	if err != nil {
		return nil, err
	}
	files := map[string]map[string]string{}
	for line := range strings.Lines(string(lines)) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		owner, root, folder := fields[0], fields[1], fields[2]
		if files[owner] == nil {
			files[owner] = map[string]string{}
		}
		// A package may have a licence of its own, and so may each folder above it.
		for ; len(folder) >= len(root); folder = filepath.Dir(folder) {
			collect(files[owner], root, folder)
		}
		collect(files[owner], root, filepath.Join(root, "THIRD_PARTY_LICENSES")) // gonum's
		if owner == "Go" && files[owner]["LICENSE"] == "" {
			// Package managers move Go's licence. Its extended library has the same one.
			folder, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "golang.org/x/sys").Output()
			if err != nil {
				return nil, err
			}
			files[owner]["LICENSE"] = filepath.Join(strings.TrimSpace(string(folder)), "LICENSE")
		}
	}
	return files, nil
}

// collect adds the notices in a folder, if there is one.
func collect(found map[string]string, root, folder string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if entry.IsDir() || !notice.MatchString(entry.Name()) || strings.HasSuffix(entry.Name(), ".go") {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		found[filepath.ToSlash(path[len(root)+1:])] = path
	}
}
