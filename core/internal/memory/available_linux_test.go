package memory

import (
	"testing"
	"testing/fstest"
)

func TestContainerLimit(t *testing.T) {
	for name, files := range map[string]map[string]string{
		"v2, on an ancestor": {
			"proc/self/cgroup":                 "0::/pod/job\n",
			"sys/fs/cgroup/pod/job/memory.max": "max\n",
			"sys/fs/cgroup/pod/memory.max":     "5000\n",
		},
		"v1, mounted at the group": {
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "5000\n",
		},
	} {
		root := fstest.MapFS{}
		for file, text := range files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := groupLimit(root); got != 5000 {
			t.Errorf("%s: limit %g, want 5000", name, got)
		}
	}
}
