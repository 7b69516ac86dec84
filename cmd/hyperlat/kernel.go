package main

import (
	"context"
	"fmt"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"hyperlat/notebooks/kernel"
)

func kernelCommand(a *app) *cobra.Command {
	var prefix string
	install := &cobra.Command{
		Use:   "install",
		Short: `Register the kernel "Go (hyperlat)" with Jupyter`,
		Long: `Register the kernel "Go (hyperlat)" for this user: in JUPYTER_DATA_DIR if that is
set, and otherwise where Jupyter keeps the user's data.`,
		Example: "  hyperlat kernel install --prefix .venv",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			dir, err := kernel.Install(prefix, "kernel", "run")
			if err == nil {
				_, err = fmt.Fprintln(a.stdout, "Installed the kernel hyperlat in", dir)
			}
			return err
		},
	}
	install.Flags().StringVar(&prefix, "prefix", "", "install under PREFIX/share/jupyter, as for a virtual environment")
	serve := &cobra.Command{
		Use:   "run CONNECTION_FILE",
		Short: "Run the kernel, as Jupyter does",
		Args:  cobra.MinimumNArgs(1), // some front ends append arguments of their own
		RunE: func(cmd *cobra.Command, args []string) error {
			// Ctrl-C must stop only the running cell.
			ctx, stop := signal.NotifyContext(context.WithoutCancel(cmd.Context()), syscall.SIGTERM)
			defer stop()
			return kernel.Serve(ctx, args[0])
		},
	}
	cmd := &cobra.Command{
		Use:   "kernel",
		Short: "Install the Go kernel for Jupyter",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(install, serve)
	return cmd
}
