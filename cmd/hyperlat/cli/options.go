package cli

import (
	"context"
	"encoding/json"
	"reflect"
	"strconv"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"hyperlat/core/ops"
	"hyperlat/internal/catalog"
	"hyperlat/internal/option"
)

// library returns what the core offers.
var library = sync.OnceValue(func() (c catalog.Catalog) {
	text, _, err := ops.Run(context.Background(), "catalog", nil, nil)
	if err == nil {
		err = json.Unmarshal(text, &c)
	}
	if err != nil {
		panic(err)
	}
	return c
})

// offers records that cmd is the way to these operations of core/ops. A test
// checks that each operation has a command, with a flag for each option.
func offers(cmd *cobra.Command, operations ...string) {
	if cmd.Annotations == nil {
		cmd.Annotations = map[string]string{}
	}
	for _, name := range operations {
		cmd.Annotations[name] = "offered"
	}
}

func flagName(option string) string { return strings.ReplaceAll(option, "_", "-") }

// flagsOf returns the names of the flags that optionFlags makes for a struct.
func flagsOf(options any) (names []string) {
	for _, f := range option.Fields(reflect.TypeOf(options)) {
		if f.Help != "" || f.Name == "seed" {
			names = append(names, flagName(f.Name))
		}
	}
	return names
}

// optionFlags gives cmd a flag for the seed of the struct that options points
// at, and for each field that has a help. A flag that is left out leaves its
// field as it is, so that the core decides the default.
func optionFlags(cmd *cobra.Command, options any) {
	v := reflect.ValueOf(options).Elem()
	for _, f := range option.Fields(v.Type()) {
		to := v.FieldByIndex(f.Index).Addr().Interface()
		if f.Name == "seed" {
			seedFlag(cmd, to.(*uint64))
		}
		if f.Help == "" {
			continue
		}
		name, usage := flagName(f.Name), f.Help
		if _, isList := to.(*[]float64); isList {
			usage += listUsage
		}
		if f.Default != "" {
			usage += " (default: " + strings.Trim(f.Default, "[]") + ")"
		}
		optionFlag(cmd, name, usage, func(flags *pflag.FlagSet) { define(flags, name, to, f.OmitZero) })
	}
}

// define adds the flag that suits the variable. If zero stands for its default, 0 is refused.
func define(flags *pflag.FlagSet, name string, variable any, zeroIsDefault bool) {
	switch to := variable.(type) {
	case *float64:
		if zeroIsDefault || *to > 0 {
			flags.Var((*positive)(to), name, "")
		} else {
			flags.Float64Var(to, name, *to, "")
		}
	case *int:
		if zeroIsDefault {
			flags.Var((*positiveInt)(to), name, "")
		} else {
			flags.IntVar(to, name, *to, "")
		}
	case **float64:
		flags.Var(optional[float64]{to, "float", func(text string) (float64, error) { return strconv.ParseFloat(text, 64) }}, name, "")
	case **int:
		flags.Var(optional[int]{to, "int", strconv.Atoi}, name, "")
	case *[]float64:
		flags.Var((*list)(to), name, "")
	case **[]float64:
		flags.Var(optional[[]float64]{to, "list", numbers}, name, "")
	case *string:
		flags.StringVar(to, name, *to, "")
	case *[]string:
		flags.StringSliceVar(to, name, *to, "")
	case *bool:
		flags.BoolVar(to, name, *to, "")
	default:
		panic("no flag suits the option " + name)
	}
}

// shorthands holds the letters of options.
var shorthands = map[string]string{"statistic": "s"}

// optionFlag adds the one flag that add defines. If cmd has one of that name, it sets both variables.
func optionFlag(cmd *cobra.Command, name, usage string, add func(*pflag.FlagSet)) {
	var own pflag.FlagSet
	add(&own)
	flag := own.Lookup(name)
	earlier := cmd.Flags().Lookup(name)
	if earlier == nil {
		flag.Usage, flag.Shorthand = usage, shorthands[name]
		cmd.Flags().AddFlag(flag)
		return
	}
	earlier.Value = both{earlier.Value, flag.Value}
	if !strings.Contains(earlier.Usage, usage) && earlier.DefValue == flag.DefValue {
		earlier.Usage += "; " + usage
	}
}

// both is a flag that sets two variables.
type both struct {
	pflag.Value
	second pflag.Value
}

func (b both) Set(text string) error {
	if err := b.Value.Set(text); err != nil {
		return err
	}
	return b.second.Set(text)
}

// optional is a flag whose variable stays nil unless it is given.
type optional[T any] struct {
	to    **T
	kind  string
	parse func(string) (T, error)
}

func (o optional[T]) Type() string   { return o.kind }
func (o optional[T]) String() string { return "" }
func (o optional[T]) Set(text string) error {
	v, err := o.parse(text)
	*o.to = &v
	return err
}
