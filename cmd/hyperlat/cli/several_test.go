package cli

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

type meanCurve struct {
	Patterns      int
	Value, StdErr []float64
}

func TestSeveralFilesGiveTheMean(t *testing.T) {
	t.Chdir(t.TempDir())
	hyperlat(t, "simulate --sigma 0.3 --window box:12,12 --periodic --seed 1 --replicates 2 -o p.csv")
	for _, command := range []string{"summary -s K --r 0.5,1,2", "summary -s F --r 0.3,0.5", "spectrum --vectors --kmax 2"} {
		a, b := decode[meanCurve](t, hyperlat(t, command+" --json p_1.csv")), decode[meanCurve](t, hyperlat(t, command+" --json p_2.csv"))
		mean := decode[meanCurve](t, hyperlat(t, command+" --json p_1.csv p_2.csv"))
		for i := range a.Value {
			if math.Abs(mean.Value[i]-(a.Value[i]+b.Value[i])/2) > 1e-12 || math.Abs(mean.StdErr[i]-math.Abs(a.Value[i]-b.Value[i])/2) > 1e-12 {
				t.Errorf("%s: the mean of %g and %g is %g ± %g", command, a.Value[i], b.Value[i], mean.Value[i], mean.StdErr[i])
			}
		}
		if a.Patterns != 0 || mean.Patterns != 2 {
			t.Errorf("%s counts %d and %d patterns", command, a.Patterns, mean.Patterns)
		}
	}
	for command, header := range map[string]string{
		"summary p_1.csv": "r,value,poisson\n", "summary p_1.csv p_2.csv": "r,value,poisson,stderr,effective\n",
		"spectrum p_1.csv p_2.csv": "k,value,stderr,count,effective\n", "summary -s axes p_1.csv": "axis,lower,upper,count,expected\nx,0,1.2,",
	} {
		if text := hyperlat(t, command+" --csv"); !strings.HasPrefix(text, header) {
			t.Errorf("%s prints %.60q", command, text)
		}
	}
}

func TestPiecesAndPartlyPeriodicCells(t *testing.T) {
	for text, want := range map[string]float64{
		"polygon:0,0,4,0,4,4,0,4:0,1,1,1,1,2:piece=5,5,9,5,9,9 --lags 0,0": 23.5,
		"cell:10,0:5,8 --periodic=a --lags 3,2":                            60,
		"cell:10,0:5,8 --periodic=none --lags 5,0":                         40,
	} {
		got := decode[struct {
			Overlap []float64 `json:"set_covariance"`
		}](t, hyperlat(t, "window --json --window "+text))
		if math.Abs(got.Overlap[0]-want) > 1e-12 {
			t.Errorf("%s gives %v, want %g", text, got.Overlap, want)
		}
	}
}

func TestFramesBetweenLabels(t *testing.T) {
	t.Chdir(t.TempDir())
	// Labels alternate on a ring of length 4. K is the count of unlike pairs: 0 and 4, then 2 and 2.
	table := "frame,x,type\n1,0,a\n1,1,b\n1,2,a\n1,3,b\n2,0,a\n2,0.5,b\n2,2,a\n2,2.5,b\n"
	if err := os.WriteFile("ring.csv", []byte(table), 0o644); err != nil {
		t.Fatal(err)
	}
	k := decode[meanCurve](t, hyperlat(t, "summary ring.csv --columns x --label type --window box:4 --periodic --frames all -s K --between a,b --r 0.7,1.2 --json"))
	if k.Patterns != 2 || !slices.Equal(k.Value, []float64{1, 3}) || !slices.Equal(k.StdErr, []float64{1, 1}) {
		t.Errorf("got %+v", k)
	}
}
