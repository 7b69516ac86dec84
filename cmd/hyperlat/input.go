package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
)

// input is the flags that say how to read a file of points.
type input struct {
	windowFlags
	opt pointio.ReadOptions
}

func inputFlags(cmd *cobra.Command) *input {
	in := &input{}
	in.add(cmd, "where the points were observed (default: the file's window, or the bounding box)")
	optionFlags(cmd, &in.opt)
	offers(cmd, "read", "pattern", "crop")
	return in
}

// read returns the pattern in a file, or on standard input for "-".
func (in *input) read(ctx context.Context, a *app, path string) (p *pattern.Pattern, err error) {
	if path == "-" {
		path = "/dev/stdin"
	}
	opt := in.opt
	opt.Syntax = "shell"
	if opt.Window, err = in.window(ctx, a); err != nil {
		return nil, err
	}
	a.inputs = append(a.inputs, path)
	if p, err = pointio.Read(ctx, path, opt); err != nil || opt.Window != nil || in.periodic == "" {
		return p, err
	}
	w, err := in.wrap(p.Window())
	if err != nil {
		return nil, err
	}
	wrapped, err := pattern.New(p.Coords(), w)
	if err != nil {
		return nil, err
	}
	return wrapped.WithWarnings(p.Warnings()...), nil
}

// onPattern makes cmd read its one file, and show what compute makes of it.
func (a *app) onPattern(cmd *cobra.Command, compute func(ctx context.Context, p *pattern.Pattern) (result, error)) *output {
	in, out := inputFlags(cmd), outputFlags(cmd)
	cmd.Args = oneFile
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		p, err := in.read(cmd.Context(), a, args[0])
		if err != nil {
			return err
		}
		return out.show(a, func() (result, error) {
			r, err := compute(cmd.Context(), p)
			if err != nil && !errors.Is(err, context.Canceled) {
				a.warn(p.Warnings()) // they often explain the failure
			}
			return r, err
		})
	}
	return out
}
