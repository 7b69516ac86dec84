package picture

import (
	"cmp"
	"encoding/json"
	"fmt"
	"html"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
)

// description is what ImageJ, OME, tifffile or a microscope says of a stack, in the first page's tags.
type description struct {
	// pages is the number announced, or 0.
	pages int
	// contiguous says that the pages may follow the first without directories of their own.
	contiguous bool
	imageJ     bool
	// The sizes of the axes across the pages.
	channels, depth, frames float64
	// order lists the pages by their places in the stack, if that is not the file's order.
	order []int
	// spacing is 0 along an axis for which the file gives none.
	spacing  []float64
	unit     string
	warnings []string
}

// longestText is as much of the text as is searched. What is sought comes early in it.
const longestText = 1 << 20

// text is a description, to be searched.
type text string

// find returns the first group of a pattern's first match.
func (t text) find(pattern string) string {
	if match := regexp.MustCompile(pattern).FindStringSubmatch(string(t)); match != nil {
		return match[1]
	}
	return ""
}

// number returns that group if it is a positive number.
func (t text) number(pattern string, otherwise float64) float64 {
	v, err := strconv.ParseFloat(t.find(pattern), 64)
	if err != nil || !(v > 0) || math.IsInf(v, 0) {
		return otherwise
	}
	return v
}

func capped(count float64) int { return int(min(max(count, 0), math.MaxInt32)) }

// describe reads the description of a file that has so many directories.
func describe(first directory, l layout, found int) (about description, err error) {
	t := text(first[tagDescription].text())
	about.channels, about.depth, about.frames = 1, 1, 1
	var shaped tifffileShape
	switch {
	case strings.HasPrefix(string(t), "ImageJ="):
		about.ofImageJ(t, first)
	case t.find(`(<(\w+:)?OME\b)`) != "":
		err = about.ofOME(t, l, found)
	case json.Unmarshal([]byte(t), &shaped) == nil && len(shaped.Shape) > 0:
		err = about.ofTifffile(shaped, l, found)
	case first[tagMetaMorph].len() > 0: // a fraction for each plane
		about.pages, about.contiguous = first[tagMetaMorph].len()/2, true
	}
	if zeiss := first[tagZeiss]; len(zeiss.data) >= 28 { // An LSM file's sizes follow those of x and y.
		size := func(at int) float64 { return float64(word(zeiss.data[at:], 4, zeiss.big)) }
		about.depth, about.channels, about.frames = size(16), size(20)/float64(l.channels), size(24)
	}
	return about, err
}

// checkAxes refuses a stack whose pages are not the slices of one volume.
func (about *description) checkAxes() error {
	// tifffile calls the pages channels unless it is told otherwise, and few microscopes have so many.
	const mostChannels = 8
	if about.channels > mostChannels && about.depth*about.frames == 1 {
		about.channels = 1
		about.warn("the file calls its pages channels, and they were taken as the slices of a volume")
	}
	if about.channels > 1 || about.depth > 1 && about.frames > 1 {
		return fault.Input("the stack has %g channels, %g slices and %g frames; save one channel of one frame, as with ImageJ's Image > Duplicate, or if the pages are slices, say so in Image > Properties", about.channels, about.depth, about.frames)
	}
	if about.frames > 1 {
		about.warn("the file calls its pages frames in time, and they were taken as the slices of a volume; for a film, make a field of each frame")
	}
	return nil
}

func (about *description) warn(format string, args ...any) {
	about.warnings = append(about.warnings, fmt.Sprintf(format, args...))
}

func (about *description) ofImageJ(t text, first directory) {
	about.imageJ, about.contiguous, about.pages = true, true, capped(t.number(`\nimages=(\d+)`, 1))
	about.channels, about.depth, about.frames = t.number(`\nchannels=(\d+)`, 1), t.number(`\nslices=(\d+)`, 1), t.number(`\nframes=(\d+)`, 1)
	unit, step := cmp.Or(t.find(`\nunit=(.{1,20})`), "pixels"), t.number(`\nspacing=-?(.+)`, 1)
	if step != 1 || !strings.HasPrefix(unit, "pixel") {
		about.setSpacing([]float64{step, pixelSide(first[tagYResolution]), pixelSide(first[tagXResolution])},
			[]string{t.find(`\nzunit=(.{1,20})`), t.find(`\nyunit=(.{1,20})`), unit}, unit)
	}
	if formula := calibration(t); formula != "" {
		about.warn("ImageJ shows the values calibrated by %s, which was not applied; they are as stored, so give a phase or a threshold in stored values", formula)
	}
}

// calibration describes the function that ImageJ applies to the stored values, if it changes them.
func calibration(t text) string {
	const line, none = "0", "20" // ImageJ's numbers for them
	const number = `([-+.\dEe]{1,30})`
	switch function := t.find(`\ncf=(\d{1,3})`); function {
	case "", none:
		return ""
	case line:
		offset, _ := strconv.ParseFloat(t.find(`\nc0=`+number), 64)
		slope, err := strconv.ParseFloat(t.find(`\nc1=`+number), 64)
		if err != nil || offset == 0 && slope == 1 {
			return ""
		}
		return fmt.Sprintf("%g + %g × value", offset, slope)
	default:
		terms := regexp.MustCompile(`\bc\d=`+number).FindAllString(string(t), 10)
		return fmt.Sprintf("its function %s %v (see Analyze > Calibrate)", function, terms)
	}
}

func (about *description) ofOME(t text, l layout, found int) error {
	if len(regexp.MustCompile(`<(\w+:)?Pixels\s`).FindAllStringIndex(string(t), 2)) > 1 {
		return fault.Input("the file holds several images; save one of them")
	}
	if t.find(`<(?:\w+:)?(BinaryOnly)\s`) != "" {
		about.warn("the file is a part of an OME data set that another file describes, so planes may be missing, or be channels; tifffile and Bio-Formats read the whole set")
	}
	attribute := func(name string) string { return `\s` + name + `=["']([^"']{1,30})["']` }
	about.channels, about.depth, about.frames = t.number(attribute("SizeC"), 1)/float64(l.channels), t.number(attribute("SizeZ"), 1), t.number(attribute("SizeT"), 1)
	about.pages = capped(max(about.channels, 1) * about.depth * about.frames)
	var sides []float64
	var units []string
	for _, axis := range []string{"Z", "Y", "X"} {
		sides, units = append(sides, t.number(attribute("PhysicalSize"+axis), 0)), append(units, html.UnescapeString(t.find(attribute("PhysicalSize"+axis+"Unit"))))
	}
	if sides[2] > 0 && units[2] != "pixel" {
		about.setSpacing(sides, units, "µm")
	}
	if about.pages == found {
		about.order = omeOrder(t, found)
	}
	return nil
}

// omeOrder returns the page at each place of a stack that has one axis across its pages, or nil unless the text lists them all.
func omeOrder(t text, pages int) []int {
	order, counts := slices.Repeat([]int{-1}, pages), regexp.MustCompile(`(\w+)=["'](\d{1,9})["']`)
	for _, element := range regexp.MustCompile(`<(?:\w+:)?TiffData\s[^>]*>`).FindAllString(string(t), pages) {
		values := map[string]int{}
		for _, pair := range counts.FindAllStringSubmatch(element, -1) {
			values[pair[1]], _ = strconv.Atoi(pair[2])
		}
		place := values["FirstZ"] + values["FirstT"] + values["FirstC"]
		for i := range min(max(values["PlaneCount"], 1), pages-place) {
			order[place+i] = values["IFD"] + i
		}
	}
	if sorted := slices.Compact(slices.Sorted(slices.Values(order))); len(sorted) < pages || sorted[0] != 0 || sorted[pages-1] != pages-1 {
		return nil
	}
	return order
}

// tifffileShape is the description that tifffile writes by default.
type tifffileShape struct {
	Shape     []float64
	Axes      string
	Truncated bool
}

func (about *description) ofTifffile(shaped tifffileShape, l layout, found int) error {
	values, axes, channels := 1.0, 0, 1.0
	for i, n := range shaped.Shape {
		if values *= n; n == 1 {
			continue
		}
		axes++
		switch name := shaped.Axes[min(i, len(shaped.Axes)):min(i+1, len(shaped.Axes))]; name {
		case "C", "S":
			channels *= n
		case "T":
			about.frames *= n
		case "", "X", "Y", "Z", "I", "Q": // The last two are of no stated kind.
		default:
			about.warn("the file calls an axis %q, which is not one in space, and it was taken as one", name)
		}
	}
	about.pages, about.contiguous = capped(values/max(float64(l.width)*float64(l.height)*float64(l.channels), 1)), shaped.Truncated
	switch {
	case found == 1 && about.pages > 1 && !shaped.Truncated: // One page was saved with its stack's description.
	case axes > 2+min(l.channels, 2):
		return fault.Input("the stack has the shape %v, and a field has at most 3 axes; save one frame or channel", shaped.Shape)
	case channels > float64(l.channels):
		return fault.Input("the stack has the axes %.10q and the shape %v, so one axis is channels and not space; save one channel, or read it with tifffile and pass that channel to Field", shaped.Axes, shaped.Shape)
	}
	return nil
}

// metres has the units of length that ImageJ and OME name.
var metres = map[string]float64{"pm": 1e-12, "Å": 1e-10, "\u212b": 1e-10, `\u00C5`: 1e-10, "nm": 1e-9, "µm": 1e-6, "\u03bcm": 1e-6, `\u00B5m`: 1e-6, "um": 1e-6,
	"micron": 1e-6, "microns": 1e-6, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "m": 1, "km": 1e3, "in": 0.0254, "inch": 0.0254}

// setSpacing takes the sides along z, y and x, in the unit of x. A unit that is empty is the usual one.
func (about *description) setSpacing(sides []float64, units []string, usual string) {
	about.spacing, about.unit = sides, cmp.Or(units[2], usual)
	for axis, unit := range units {
		from, to := metres[cmp.Or(unit, usual)], metres[about.unit]
		switch {
		case cmp.Or(unit, usual) == about.unit:
		case to == 0:
			sides[axis] = 0
		default:
			sides[axis] *= from / to
		}
	}
}

// pixelSide returns the inverse of a resolution, or 1 if there is none.
func pixelSide(resolution entry) float64 {
	if resolution.len() != 2 || resolution.at(0) == 0 || resolution.at(1) == 0 {
		return 1
	}
	return float64(resolution.at(1)) / float64(resolution.at(0))
}
