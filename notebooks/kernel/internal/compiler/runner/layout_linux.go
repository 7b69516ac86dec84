//go:build cgo

package runner

import (
	"debug/elf"
	"strings"
	"syscall"
)

func readLayout(path string) (l layout, err error) {
	f, err := elf.Open(path)
	if err != nil {
		return l, err
	}
	defer f.Close()
	for _, segment := range f.Progs {
		if segment.Type != elf.PT_LOAD {
			continue
		}
		l.size = max(l.size, segment.Vaddr+segment.Memsz)
		if segment.Flags&elf.PF_W == 0 {
			l.constant = append(l.constant, span{segment.Vaddr, segment.Memsz})
		}
	}
	for _, section := range f.Sections {
		if section.Flags&elf.SHF_WRITE != 0 && section.Type == elf.SHT_PROGBITS && section.Name != ".noptrdata" {
			l.pointers = append(l.pointers, span{section.Addr, section.Size})
		}
	}
	symbols, err := f.DynamicSymbols()
	for _, symbol := range symbols {
		if strings.HasPrefix(symbol.Name, itabPrefix) {
			l.itabs = append(l.itabs, symbol.Name)
		}
	}
	return l, err
}

// release gives back pages that only the loading has read. Any that is needed again comes from the file.
func release(pages []byte) { _ = syscall.Madvise(pages, syscall.MADV_DONTNEED) }
