package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// hyperlat runs a command line, whose arguments hold no spaces, and returns what it printed.
func hyperlat(t *testing.T, line string, more ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := run(context.Background(), append(strings.Fields(line), more...), &stdout, &stderr); status != 0 {
		t.Fatalf("%s: status %d: %s", line, status, &stderr)
	}
	return stdout.String()
}

func decode[T any](t *testing.T, text string) (v T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		t.Fatalf("%v in %.200s", err, text)
	}
	return v
}

func create(t *testing.T, name, content string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func content(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// report is the part of analyze's JSON that outside programs rely on.
type report struct {
	Format  int
	Pattern struct {
		N, Dim    int
		Intensity float64
	}
	Fits []struct {
		Family   string
		Weighted bool
		Params   map[string]float64
		Contrast float64
		Envelope struct{ PValue float64 }
	}
	Hyperuniformity struct{ Statistic, PValue, S, T *float64 }
	Exponent        struct{ Alpha *float64 }
	Warnings        []string
}

func TestAnalyzeIsTheSameOnAnyThreads(t *testing.T) {
	t.Chdir(t.TempDir())
	hyperlat(t, "simulate --sigma 0.2 --window box:30,30 --seed 1 -o a.csv")
	one := hyperlat(t, "analyze a.csv --nsim 19 --seed 2 --json --threads 1 --report 1.html")
	two := hyperlat(t, "analyze a.csv --nsim 19 --seed 2 --json --threads 2 --report 2.html")
	if one != two || content(t, "1.html") != content(t, "2.html") {
		t.Error("one thread and two give different output")
	}
	r := decode[report](t, one)
	h := r.Hyperuniformity
	if r.Format != 1 || r.Pattern.Dim != 2 || r.Pattern.Intensity != float64(r.Pattern.N)/900 || len(r.Fits) != 3 || r.Fits[2].Envelope.PValue == 0 ||
		h.Statistic == nil || h.PValue == nil || h.S == nil || h.T == nil || r.Exponent.Alpha == nil || r.Warnings == nil {
		t.Errorf("the JSON gave %+v", r)
	}
}

// The expected values are from an independent SciPy computation.
func TestFitsOfMeasuredGrains(t *testing.T) {
	folder := cmp.Or(os.Getenv("HYPERLAT_DATA"), "../../../../shared/data")
	for _, c := range []struct {
		file, flags                       string
		independent, correlated, contrast float64
	}{
		{"niti_centres.csv", "--columns x,y,z --window box:30,30,0:70,70,85", 0.171, 0.263, 0.00249},
		{"steel_ebsd.txt", "--window box:-980,-880:-20,-20 --crop", 0.241, 0.69, 0.00720},
		{"niti_generators.txt", "--columns 2,3,4 --window box:30,30,0:70,70,85", 0, 0.42, 0},
	} {
		path := filepath.Join(folder, c.file)
		if _, err := os.Stat(path); err != nil {
			t.Skipf("%s is missing; set HYPERLAT_DATA to the folder that holds it", c.file)
		}
		fits := decode[report](t, hyperlat(t, "analyze --json --nsim 19 --seed 1 "+c.flags, path)).Fits
		if len(fits) != 3 || fits[0].Envelope.PValue == 0 || fits[1].Envelope.PValue == 0 ||
			c.independent > 0 && (math.Abs(fits[0].Params["sigma"]-c.independent) > 0.005 || fits[1].Contrast > 1.01*c.contrast) ||
			math.Abs(fits[1].Params["sigma"]-c.correlated) > 0.005 || fits[1].Params["gamma"] != 2 {
			t.Errorf("%s gave %+v", c.file, fits)
		}
	}
}

func TestTheExampleNeedsNoOptions(t *testing.T) {
	const path = "../../../examples/simulated_grains.csv"
	p := decode[struct {
		N        int
		Warnings []string
	}](t, hyperlat(t, "summary --statistic pattern --json", path))
	if p.N != 4807 || len(p.Warnings) > 0 || !strings.Contains(content(t, path), "Simulated") {
		t.Errorf("the example gave %+v", p)
	}
}

func TestEveryFormOfWindow(t *testing.T) {
	t.Chdir(t.TempDir())
	create(t, "ring.csv", "x,y\n0,0\n9,0\n0,9\n")
	create(t, "w.json", `{"type": "ball", "center": [0], "radius": 5}`)
	create(t, "m.npy", "\x93NUMPY\x01\x00\x3a\x00{'descr': '|b1', 'fortran_order': False, 'shape': (2, 2)}\n\x01\x00\x01\x01")
	for text, want := range map[string]string{
		"box:4,5":                       `{"type":"box","lower":[0,0],"upper":[4,5],"periodic":[false,false]}`,
		"box:-1,-2:4,5 --periodic":      `{"type":"box","lower":[-1,-2],"upper":[4,5],"periodic":[true,true]}`,
		"box:4,4,4 --periodic=x,z":      `"periodic":[true,false,true]`,
		"disc:1,2:3":                    `{"type":"ball","center":[1,2],"radius":3}`,
		"cylinder:0,0,1:2:3":            `{"type":"cylinder","center":[0,0,1],"radius":2,"height":3}`,
		"polygon:0,0,9,0,0,9":           `"vertices":[0,0,9,0,0,9]}`,
		"polygon:ring.csv:1,1,1,2,2,1":  `"vertices":[0,0,9,0,0,9],"holes":[[`,
		"mask:m.npy:2:1,1":              `"shape":[2,2],"spacing":[2,2],"origin":[1,1],"runs":[0,1,1,2]`,
		"cell:4,0:1,4:2,2":              `"origin":[2,2],"basis":[[4,0],[1,4]]`,
		"cell:4":                        `"basis":[[4]]`,
		"w.json":                        `"center":[0],"radius":5`,
		`{"type":"cell","basis":[[7]]}`: `"basis":[[7]]`,
	} {
		if got := hyperlat(t, "simulate --model poisson:intensity=1 --seed 1 --window "+text); !strings.Contains(got, want) {
			t.Errorf("%s gave %.200s", text, got)
		}
	}
}

func TestEveryModelIsSimulated(t *testing.T) {
	for _, m := range []string{"gaussian_lattice:sigma=0.3,range=2,lattice=hexagonal", "uniform_lattice:a=1,fixed=true", "fejer_lattice", "stable-lattice:alpha=1,scale=0.2",
		"pareto_lattice:alpha=1,scale=0.2", "matched_lattice:rho=3", "stealthy:chi=0.1", "rsa:fraction=0.3", "ginibre", "fractional_lattice:hurst=[0.3,0.4],sigma=0.2",
		"berry_extrema:wavenumber=4", "thomas:parent_intensity=1,cluster_size=2,sigma=0.1", "matern_ii:intensity=1,distance=0.3",
		"matern_cluster:parent_intensity=1,cluster_size=2,radius=0.1", `thinned:model={"type":"fejer_lattice"},keep=0.5`, `{"type":"perturbed","scale":0.1,"model":{"type":"ginibre"}}`} {
		if got := hyperlat(t, "simulate --window box:6,6 --seed 1 --model "+m); strings.Count(got, "\n") < 12 {
			t.Errorf("%s gave %s", m, got)
		}
	}
}

func TestSubcommands(t *testing.T) {
	t.Chdir(t.TempDir())
	const simulate = "simulate --sigma 0.2 --window box:30,30 --seed 1"
	hyperlat(t, simulate+" --replicates 2 -o p.csv")
	if content(t, "p_1.csv") != hyperlat(t, simulate) || content(t, "p_1.csv") == content(t, "p_2.csv") {
		t.Error("a replicate does not depend on its number alone")
	}
	create(t, "fit.json", hyperlat(t, "fit p_1.csv --family gaussian --json"))
	create(t, "curves.json", `{"observed": [9, 9], "simulated": [[1, 2], [2, 1], [3, 3]]}`)
	create(t, "two.csv", "x\n1\n2\n")
	for line, want := range map[string]string{
		"summary two.csv -w box:4 --periodic -s K --r 0.5,1 --csv": "r,value,poisson\n0.5,0,1\n1,4,2\n",
		"summary p_1.csv":                                                           "L function",
		"summary p_1.csv --periodic -s G":                                           "periodic",
		"summary p_1.csv -s pcf --method fft":                                       "fft",
		"summary p_1.csv -s variance --r 1:2:3":                                     "1.5",
		"summary p_1.csv -s fry --json":                                             `"slabs"`,
		"summary p_1.csv -s angles --bins 4 --json":                                 `"planes"`,
		"summary p_1.csv -s boxes --side 10 --csv":                                  "lower_x,lower_y,count\n0,0,",
		"summary p_1.csv -s axes --json":                                            `"trend":false`,
		"summary p_1.csv -s lambda":                                                 "Λ",
		"summary p_1.csv -s tau --size 2":                                           "τ",
		"spectrum p_1.csv --kmax 3 --bins 3 --svg s.svg --report s.html":            "stderr",
		"spectrum p_1.csv --method fft --kmax 2 --json":                             `"method":"fft"`,
		"spectrum two.csv -w box:4 --method scattering --k 0 --csv":                 "kx,value\n0,2\n",
		"test p_1.csv p_2.csv":                                                      "in 2 samples",
		"exponent p_1.csv --json":                                                   `"alpha"`,
		"fit p_1.csv --family gaussian --intervals --test --nsim 19 --seed 1":       "95% interval",
		"envelope p_1.csv --model poisson --nsim 19 --seed 1":                       "0.05: rejected",
		"envelope p_1.csv --model fit.json -s G --nsim 19 --seed 1 --json":          `"type":"gaussian_lattice"`,
		"envelope curves.json --curves --kind st --level 0.25 --json":               `"pvalue":0.25`,
		"theory --model poisson:intensity=1 --dim 1 --quantity K --r 3 --csv":       "r,value\n3,6\n",
		"theory --model uniform_lattice:a=1 --dim 2 --json":                         `"cloaked":true`,
		"theory --model uniform_lattice:a=1 --dim 2 --quantity tau":                 "0.444444", // (2/3)²
		"theory --model uniform_lattice:a=1 --dim 2 --quantity lambda":              "1.0428",
		"theory --model uniform_lattice:a=1 --dim 1 --quantity gn --at 0,2,4":       "value\n1\n",
		"theory --model ginibre --quantity S-at --at 0,99 --csv":                    "kx,ky,value\n0,99,1\n",
		"theory --sigma 0 --dim 1 --quantity peaks --kmax 7 --csv":                  "6.283185307179586,1",
		"power --sigma 0.2 --window box:30,30 --keep 1,0.5 --nsim 5 --seed 1 --csv": "keep,rate,stderr\n1,",
		"wave --window box:9,9 --seed 1 --json":                                     `"wavenumber":1`,
		"convert two.csv --window box:1.5 --crop --rescale 2":                       "x\n2\n",
		"convert p_1.csv --window box:5,5 --crop --thin 0.5 --hurst 0.3 --seed 1":   "Brownian",
	} {
		if got := hyperlat(t, line); !strings.Contains(got, want) {
			t.Errorf("%s: %q is missing from %.400s", line, want, got)
		}
	}
	if !strings.Contains(content(t, "s.svg"), "<image") || !strings.Contains(content(t, "s.html"), "<svg") {
		t.Error("the spectrum's figures are missing")
	}
}
