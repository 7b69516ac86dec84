package outfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// mapFormats hold a map of voxels, and cellFormats are all in which cells are written.
var (
	mapFormats  = []string{".vti", ".tif", ".tiff", ".npy"}
	cellFormats = slices.Concat([]string{".vtu"}, mapFormats, []string{".seeds", ".weights"})
)

// IsMap reports whether cells are written to path as a map of voxels.
func IsMap(path string) bool { return slices.Contains(mapFormats, strings.ToLower(filepath.Ext(path))) }

// CheckCellsName refuses a path that names no format for cells.
func CheckCellsName(path string) error {
	if slices.Contains(cellFormats, strings.ToLower(filepath.Ext(path))) {
		return nil
	}
	return fmt.Errorf("the name %q gives no format for cells; end it in %s", filepath.Base(path), strings.Join(cellFormats, ", "))
}
