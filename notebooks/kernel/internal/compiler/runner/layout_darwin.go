//go:build cgo

package runner

import (
	"debug/macho"
	"strings"
)

func readLayout(path string) (l layout, err error) {
	f, err := macho.Open(path)
	if err != nil {
		return l, err
	}
	defer f.Close()
	for _, section := range f.Sections {
		s := span{section.Addr, section.Size}
		l.size = max(l.size, s.offset+s.size)
		// A section without an offset in the file is all zeros.
		if strings.HasPrefix(section.Seg, "__DATA") && section.Offset != 0 && section.Name != "__noptrdata" {
			l.pointers = append(l.pointers, s)
		}
	}
	for _, symbol := range f.Symtab.Syms {
		if name := strings.TrimPrefix(symbol.Name, "_"); strings.HasPrefix(name, itabPrefix) {
			l.itabs = append(l.itabs, name)
		}
	}
	return l, nil
}

func release([]byte) {}
