package cli

import (
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestEachOperationHasACommand(t *testing.T) {
	var commands []*cobra.Command
	for _, build := range subcommands {
		commands = append(commands, build(&app{}))
	}
	for _, op := range library().Operations {
		i := slices.IndexFunc(commands, func(cmd *cobra.Command) bool { return cmd.Annotations[op.Name] != "" })
		if i < 0 {
			if !op.Plumbing {
				t.Errorf("no command offers the operation %s", op.Name)
			}
			continue
		}
		for _, f := range op.Options {
			flag := commands[i].Flags().Lookup(flagName(f.Name))
			inWindowText := op.Name == "read_mask" && strings.Contains(windowForms, strings.ToUpper(f.Name))
			switch {
			case f.Plumbing || inWindowText:
			case flag == nil:
				t.Errorf("%s has no flag for the option %s of %s; give its field a help", commands[i].Name(), f.Name, op.Name)
			case f.Default != "" && flag.DefValue != f.Default && !strings.Contains(flag.Usage, "(default: "+strings.Trim(f.Default, "[]")+")"):
				t.Errorf("the help of %s --%s lacks the default %s", commands[i].Name(), flag.Name, f.Default)
			}
		}
	}
}

func TestHelpListsEachModel(t *testing.T) {
	help := hyperlat(t, "simulate --help")
	for _, m := range library().Models {
		if !strings.Contains(help, "\n  "+m.Name) {
			t.Errorf("the help lacks the model %s", m.Name)
		}
	}
}

func TestWindowCommand(t *testing.T) {
	g := decode[struct {
		Volume        float64
		Contains      []bool
		SetCovariance []float64 `json:"set_covariance"`
	}](t, hyperlat(t, "window --window box:4,5 --contains 1,1,5,1 --lags 1,2 --json"))
	if g.Volume != 20 || !slices.Equal(g.Contains, []bool{true, false}) || !slices.Equal(g.SetCovariance, []float64{9}) {
		t.Errorf("got %+v", g)
	}
}

func TestAReplicateCanBeDrawnAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	const line = "simulate --sigma 0.2 --window box:5,5 --seed 1 "
	hyperlat(t, line+"--replicates 3 -o all.csv")
	if hyperlat(t, line+"--replicate 3") != content(t, "all_3.csv") {
		t.Error("the third replicate differs")
	}
}
