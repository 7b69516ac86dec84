package pointio

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"strconv"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
)

var (
	// An object, or a list of objects or lists. Other text may start with a bracket too.
	jsonStart = lazily(`^\x{feff}?[\s\x1e]*(\[\s*)*(\{\s*["}]|\[\s*\[\s*[-\d])`)
)

// maxFeature limits one value in a GeoJSON file, other than the list of features.
const maxFeature = 64 << 20

// geoObject is a GeoJSON feature or geometry.
type geoObject struct {
	Type        string                     `json:"type"`
	Coordinates json.RawMessage            `json:"coordinates"`
	Geometry    *geoObject                 `json:"geometry"`
	Geometries  []geoObject                `json:"geometries"`
	Properties  map[string]json.RawMessage `json:"properties"`
}

// geoTable collects the points of a GeoJSON file, with the properties that are wanted.
type geoTable struct {
	r          *reading
	axes       [3][]float64
	properties map[string][]string // nil for one that is not wanted
	features   int
	unplaced   int
	planar     bool // whether the file names a projected reference system
}

// geoJSON reads the points of a feature collection, a feature or a geometry, or of a series of those.
func (r *reading) geoJSON(ctx context.Context, s *source) error {
	if start, _ := s.Peek(3); string(start) == "\ufeff" {
		_, _ = s.Discard(3) // They were peeked at.
	}
	g := &geoTable{r: r, properties: map[string][]string{}}
	var d *json.Decoder
	d = json.NewDecoder(&meter{Reader: withoutSeparators{cmp.Or(r.transcoded(s), io.Reader(s))}, check: func(count int64, _ int) error {
		pending := count - d.InputOffset()
		if pending > 2*maxFeature { // The decoder reads ahead by as much as it holds.
			return fault.Input("one feature is larger than the limit of %d MiB; save each point as a feature, or all as CSV", maxFeature>>20)
		}
		return memory.Check(30*float64(pending), "reading a feature")
	}})
	err := g.list(d)
	if _, mistyped := errors.AsType[*json.UnmarshalTypeError](err); mistyped || err == nil && g.features == 0 {
		return fault.Input("the file is JSON, but no GeoJSON with points; save the points as CSV, as with pandas.read_json(path).to_csv(name)")
	} else if err != nil {
		return cutShort(err)
	}
	if g.unplaced > 0 {
		r.warn("%d of %d features have no position, and were passed over", g.unplaced, g.features)
	}
	r.geographic = !g.planar
	return r.columnar(ctx, g.columns(), len(g.axes[0]))
}

// withoutSeparators reads a sequence of RFC 8142 with a blank for the mark before each text. JSON cannot hold that mark.
type withoutSeparators struct{ io.Reader }

func (w withoutSeparators) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\x1e' {
			p[i] = ' '
		}
	}
	return n, err
}

// list reads objects up to the end of the text or of their list.
func (g *geoTable) list(d *json.Decoder) error {
	for listed := false; d.More(); {
		start, err := d.Token()
		switch {
		case err != nil:
			return err
		case start == json.Delim('{'):
			err = g.object(d)
		case start == json.Delim('[') && !listed: // QuPath saves a bare list of features.
			listed = true
		default:
			return &json.UnmarshalTypeError{}
		}
		if err != nil {
			return err
		}
		if listed && !d.More() {
			_, err = d.Token()
			return cutShort(err)
		}
	}
	if _, err := d.Token(); err != io.EOF {
		return fault.First(err, io.ErrUnexpectedEOF)
	}
	return nil
}

// object reads an object after its brace. It takes a collection's features one at a time.
func (g *geoTable) object(d *json.Decoder) error {
	var o geoObject
	for d.More() {
		key, err := d.Token()
		if err != nil {
			return err
		}
		var other json.RawMessage
		target, known := map[any]any{"type": &o.Type, "coordinates": &o.Coordinates, "geometry": &o.Geometry, "geometries": &o.Geometries, "properties": &o.Properties}[key]
		switch {
		case key == "features":
			err = g.collection(d)
		case known:
			err = d.Decode(target)
		default:
			err = d.Decode(&other)
			g.planar = g.planar || key == "crs" && bytes.HasPrefix(other, []byte("{")) && isPlanar(string(other))
		}
		if err != nil {
			return err
		}
	}
	if _, err := d.Token(); err != nil || o.Type != "Feature" && o.Coordinates == nil && o.Geometries == nil {
		return err
	}
	return g.feature(&o)
}

func (g *geoTable) collection(d *json.Decoder) error {
	if start, err := d.Token(); start != json.Delim('[') {
		return fault.First(err, &json.UnmarshalTypeError{})
	}
	for d.More() {
		var o geoObject
		if err := d.Decode(&o); err != nil {
			return err
		}
		if err := g.feature(&o); err != nil {
			return err
		}
	}
	_, err := d.Token()
	return err
}

// feature adds the points of a feature or a bare geometry.
func (g *geoTable) feature(o *geoObject) error {
	before := len(g.axes[0])
	g.features++
	if err := g.geometry(o); err != nil {
		return err
	}
	n := len(g.axes[0])
	if n == before {
		g.unplaced++
		return nil
	}
	for name := range o.Properties {
		_, seen := g.properties[name]
		if seen || len(g.properties) >= mostFields || slices.Contains(axisNames, name) {
			continue
		}
		g.properties[name] = nil
		if frameRank(name) > 0 || slices.ContainsFunc(g.r.asked(), func(asked string) bool { return isDigits(asked) || matching([]string{name}, unquoted(asked)) != nil }) {
			g.properties[name] = make([]string, before, n)
		}
	}
	width := 3
	for name, values := range g.properties {
		if values != nil {
			g.properties[name], width = append(values, slices.Repeat([]string{propertyText(o.Properties[name])}, n-before)...), width+4
		}
	}
	return checkPoints(float64(n), 2*width)
}

// propertyText returns a property as a cell. That of an object is its name, as for QuPath's classes.
func propertyText(raw json.RawMessage) string {
	var text string
	var named struct{ Name string }
	if raw == nil || json.Unmarshal(raw, &text) == nil {
		return text
	}
	if json.Unmarshal(raw, &named) == nil {
		return named.Name
	}
	return string(raw)
}

func (g *geoTable) geometry(o *geoObject) (err error) {
	var points [][]*float64
	switch o.Type {
	case "Point":
		points = make([][]*float64, 1)
		err = json.Unmarshal(o.Coordinates, &points[0])
	case "MultiPoint":
		err = json.Unmarshal(o.Coordinates, &points)
	case "Feature":
		if o.Geometry != nil {
			return g.geometry(o.Geometry)
		}
	case "GeometryCollection":
		for i := 0; i < len(o.Geometries) && err == nil; i++ {
			err = g.geometry(&o.Geometries[i])
		}
		return err
	default:
		return fault.Input("feature %d is a %.30q and no point; keep only the points, or save the centroids, as with GeoPandas' centroid or sf::st_centroid", g.features-1+g.r.base(), o.Type)
	}
	for _, x := range points {
		if len(x) == 0 && err == nil {
			continue
		}
		if len(x) < 2 || slices.Contains(x, nil) || len(g.axes[0]) > 0 && len(x) > 2 != (len(g.axes[2]) > 0) {
			err = errors.ErrUnsupported
			break
		}
		for axis, v := range x[:min(len(x), 3)] {
			g.axes[axis] = append(g.axes[axis], *v)
		}
	}
	if err != nil {
		return fault.Input("feature %d has the coordinates %.60s; give all points two numbers, or all three", g.features-1+g.r.base(), printable(strconv.Quote(string(o.Coordinates))))
	}
	return nil
}

// columns returns the axes, and then the properties in the order of their names.
func (g *geoTable) columns() []column {
	columns := []column{numberColumn("x", g.axes[0]), numberColumn("y", g.axes[1])}
	if g.axes[2] != nil {
		columns = append(columns, numberColumn("z", g.axes[2]))
	}
	if len(g.r.Columns) == 0 { // Properties may be named like coordinates too.
		g.r.located = len(columns)
	}
	for _, name := range slices.Sorted(maps.Keys(g.properties)) {
		columns = append(columns, column{name, func(n int) (cells, error) {
			if g.properties[name] == nil {
				return cells{}, nil
			}
			return cells{words: g.properties[name][:n]}, nil
		}})
	}
	return columns
}
