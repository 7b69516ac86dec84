package picture

import (
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/fault"
)

// description is what ImageJ, OME or tifffile says of a stack, in the first page's text.
type description struct {
	// pages is the number announced, or 0.
	pages    int
	imageJ   bool
	spacing  []float64
	unit     string
	warnings []string
}

// longestText is as much of the text as is searched. What is sought comes early in it.
const longestText = 1 << 20

// describe refuses a stack whose pages are not the slices of one volume.
func describe(first directory, l layout) (about description, err error) {
	data := first[tagDescription].data
	text := strings.TrimRight(string(data[:min(len(data), longestText)]), "\x00")
	find := func(pattern string) string {
		if match := regexp.MustCompile(pattern).FindStringSubmatch(text); match != nil {
			return match[1]
		}
		return ""
	}
	number := func(pattern string) float64 {
		v, err := strconv.ParseFloat(find(pattern), 64)
		if err != nil || !(v > 0) || math.IsInf(v, 0) {
			return 1
		}
		return v
	}
	channels, depth, frames := 1.0, 1.0, 1.0
	var shaped struct{ Shape []float64 }
	switch {
	case strings.HasPrefix(text, "ImageJ="):
		about.imageJ, about.pages = true, int(min(number(`\nimages=(\d+)`), math.MaxInt32))
		channels, depth, frames = number(`\nchannels=(\d+)`), number(`\nslices=(\d+)`), number(`\nframes=(\d+)`)
		about.unit = find(`\nunit=(.{1,20})`)
		about.spacing = []float64{number(`\nspacing=(.+)`), pixelSide(first[tagYResolution]), pixelSide(first[tagXResolution])}
	case strings.Contains(text, "<OME"):
		channels, depth, frames = number(` SizeC="(\d+)"`)/float64(l.channels), number(` SizeZ="(\d+)"`), number(` SizeT="(\d+)"`)
		if strings.Count(text, "<Pixels ") > 1 {
			return about, fault.Input("the file holds several images; save one of them")
		}
		if find(` PhysicalSizeX="(.)`) != "" {
			about.unit = find(` PhysicalSizeXUnit="([^"]{1,20})"`)
			if about.unit == "" {
				about.unit = "µm"
			}
		}
		about.spacing = []float64{number(` PhysicalSizeZ="([^"]+)"`), number(` PhysicalSizeY="([^"]+)"`), number(` PhysicalSizeX="([^"]+)"`)}
	case json.Unmarshal([]byte(text), &shaped) == nil && len(shaped.Shape) > 0:
		values := 1.0
		for _, n := range shaped.Shape {
			values *= n
		}
		about.pages = int(min(max(values/max(float64(l.width)*float64(l.height)*float64(l.channels), 1), 0), math.MaxInt32))
		if axes := len(slices.DeleteFunc(slices.Clone(shaped.Shape), func(n float64) bool { return n == 1 })); axes > 2+min(l.channels, 2) {
			return about, fault.Input("the stack has the shape %v, and a field has at most 3 axes; save one frame or channel", shaped.Shape)
		}
	}
	// tifffile calls the pages channels unless it is told otherwise, and few microscopes have so many.
	const mostChannels = 8
	if channels > mostChannels && depth*frames == 1 {
		channels, about.warnings = 1, []string{"the file calls its pages channels, and they were taken as the slices of a volume"}
	}
	if channels > 1 || depth > 1 && frames > 1 {
		return about, fault.Input("the stack has %g channels, %g slices and %g frames; save one channel of one frame, as with ImageJ's Image > Duplicate, or if the pages are slices, say so in Image > Properties", channels, depth, frames)
	}
	if frames > 1 {
		about.warnings = []string{"the file calls its pages frames in time, and they were taken as the slices of a volume; for a film, make a field of each frame"}
	}
	if about.unit == "" || strings.HasPrefix(about.unit, "pixel") {
		about.spacing = nil
	}
	return about, nil
}

// pixelSide returns the inverse of a resolution, or 1 if there is none.
func pixelSide(resolution entry) float64 {
	if resolution.len() != 2 || resolution.at(0) == 0 || resolution.at(1) == 0 {
		return 1
	}
	return float64(resolution.at(1)) / float64(resolution.at(0))
}
