package cli

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

// writeTracks writes a table of five frames, in each of which an ion of sodium has the frame's number for x.
func writeTracks(t *testing.T) {
	t.Chdir(t.TempDir())
	text := "a title,7\nframe,x,y,ion,mass\n"
	for frame := 1; frame <= 5; frame++ {
		text += fmt.Sprintf("%d,8,8,Cl,35.5\n%[1]d,%[1]d,1,Na,23\n", frame)
	}
	if err := os.WriteFile("tracks.csv", []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestLabelsAndWeightsOfOneFrame(t *testing.T) {
	writeTracks(t)
	hyperlat(t, "convert tracks.csv --skip 1 --window box:9,9 --frame -2 --label ion --weight 5 -o one.csv")
	if got := hyperlat(t, "convert one.csv --select Na --periodic"); !strings.HasSuffix(got, "x,y,label,weight\n4,1,Na,23\n") {
		t.Errorf("got %s", got)
	}
	for flags, words := range map[string]string{"--select Na": "--label", "--label ion --select K": "Na (5)", "--frames all": "--frame", "--frames 0:3": "FIRST:LAST"} {
		var output bytes.Buffer
		status := run(context.Background(), strings.Fields("convert tracks.csv "+flags), &output, &output)
		if status == 0 || !strings.Contains(output.String(), words) {
			t.Errorf("%s: status %d, %s", flags, status, &output)
		}
	}
}

func TestRangesOfFrames(t *testing.T) {
	writeTracks(t)
	for frames, want := range map[string][]float64{"all": {1, 2, 3, 4, 5}, "2:4": {2, 3, 4}, "::2": {1, 3, 5}, "-2:": {4, 5}} {
		cmd := &cobra.Command{}
		in := inputFlags(cmd)
		if err := cmd.ParseFlags([]string{"--frames", frames, "--label", "ion", "--select", "Na"}); err != nil {
			t.Fatal(err)
		}
		var got []float64
		for p, err := range in.patterns(context.Background(), &app{}, []string{"tracks.csv", "tracks.csv"}) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, p.Coords()[0])
		}
		if !slices.Equal(got, slices.Repeat(want, 2)) {
			t.Errorf("--frames %s gave %v", frames, got)
		}
	}
}
