package sweep

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/ops"
)

// inputs makes what the options of a case refer to; testdata/named.txt explains how.
type inputs struct {
	named  map[string]string
	arrays []ops.Array
}

func newInputs() *inputs {
	in := &inputs{named: map[string]string{}}
	for line := range strings.Lines(string(testkit.Must(os.ReadFile("testdata/named.txt")))) {
		if name, text, ok := strings.Cut(strings.TrimSpace(line), " = "); ok && name[0] != '#' {
			in.named[name] = text
		}
	}
	return in
}

var reference = regexp.MustCompile(`@(\w+)(?:\(([^)]*)\))?`)

func (in *inputs) expand(text string) string {
	return reference.ReplaceAllStringFunc(text, func(match string) string {
		parts := reference.FindStringSubmatch(match)
		if parts[2] != "" {
			return in.generate(parts[1], strings.Split(parts[2], ","))
		}
		operation, options, _ := strings.Cut(in.named[parts[1]], " ")
		if strings.HasPrefix(operation, "{") {
			return in.expand(in.named[parts[1]])
		}
		options = in.expand(options)
		result, arrays, err := ops.Run(context.Background(), operation, []byte(options), in.arrays)
		if err != nil {
			panic(fmt.Sprintf("making %s: %v", match, err))
		}
		if operation == "write" {
			return regexp.MustCompile(`"path":("[^"]*")`).FindStringSubmatch(options)[1]
		}
		prefix := fmt.Sprint(len(in.arrays), "/")
		for _, a := range arrays {
			a.Name = prefix + a.Name
			in.arrays = append(in.arrays, a)
		}
		return strings.ReplaceAll(string(result), `{"$array":"`, `{"$array":"`+prefix)
	})
}

func (in *inputs) add(data any, shape ...int) string {
	in.arrays = append(in.arrays, ops.Array{Name: strconv.Itoa(len(in.arrays)), Shape: shape, Data: data})
	return fmt.Sprintf(`{"$array":"%d"}`, len(in.arrays)-1)
}

func (in *inputs) generate(kind string, arguments []string) string {
	if kind == "file" {
		return strconv.Quote(filepath.Join(os.Getenv("SWEEP_FOLDER"), arguments[0]))
	}
	var shape []int
	size, first, random := 1, testkit.Must(strconv.ParseFloat(arguments[0], 64)), rng.New(1)
	for _, text := range arguments[1:] {
		n := int(testkit.Must(strconv.ParseFloat(text, 64)))
		shape, size = append(shape, n), size*n
	}
	values := make([]float64, size)
	for i := range values {
		values[i] = first * random.Float64()
	}
	switch kind {
	case "steps":
		for i := range values {
			values[i] = first * float64(i+1) / float64(size)
		}
	case "codes":
		for i, v := range values {
			values[i] = math.Floor(v)
		}
	case "outline":
		ring := make([]float64, 0, 2*size)
		for i, v := range values {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(size))
			ring = append(ring, (100+v)*cos, (100+v)*sin)
		}
		return in.add(ring, size, 2)
	case "flags", "maskfile":
		flags := make([]bool, size)
		for i := range flags {
			flags[i] = random.Float64() < first
		}
		if kind == "maskfile" {
			return maskFile(flags, shape)
		}
		return in.add(flags, shape...)
	}
	return in.add(values, shape...)
}

// maskFile writes flags of two dimensions as a .npy file, and returns its name.
func maskFile(flags []bool, shape []int) string {
	header := fmt.Sprintf("{'descr': '|b1', 'fortran_order': False, 'shape': (%d, %d), }\n", shape[0], shape[1])
	content := append([]byte("\x93NUMPY\x01\x00"), byte(len(header)), 0)
	content = append(content, header...)
	for _, flag := range flags {
		if content = append(content, 0); flag {
			content[len(content)-1] = 1
		}
	}
	path := filepath.Join(os.Getenv("SWEEP_FOLDER"), "mask.npy")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		panic(err)
	}
	return strconv.Quote(path)
}
