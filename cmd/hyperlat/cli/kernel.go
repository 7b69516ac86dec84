package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"hyperlat/notebooks/kernel"
)

func kernelCommand(a *app) *cobra.Command {
	var prefix string
	var lazy bool
	install := &cobra.Command{
		Use:   "install",
		Short: `Register the kernel "Go (hyperlat)" with Jupyter`,
		Long: `Register the kernel "Go (hyperlat)" for this user: in JUPYTER_DATA_DIR if that is
set, and otherwise where Jupyter keeps the user's data.

With a Go toolchain the kernel compiles its cells. This command then downloads and
compiles the packages that they commonly import, which takes a minute or two once.`,
		Example: "  hyperlat kernel install --prefix .venv",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			dir, err := kernel.Install(prefix, "kernel", "run")
			if err != nil {
				return err
			}
			report := a.progress.report
			if cmd.Flag("quiet").Value.String() == "true" {
				report = func(string, int, int) {}
			}
			warning, err := kernel.Prepare(cmd.Context(), lazy, report)
			a.progress.clear()
			if err != nil {
				return fmt.Errorf("the kernel is registered in %s, but preparing it failed: %w", dir, err)
			}
			if warning != "" {
				a.warn([]string{warning})
			}
			_, err = fmt.Fprintln(a.stdout, "Installed the kernel hyperlat in", dir)
			return err
		},
	}
	install.Flags().StringVar(&prefix, "prefix", "", "install under PREFIX/share/jupyter, as for a virtual environment")
	install.Flags().BoolVar(&lazy, "lazy", false, "leave the compiling of each package to the first cell that imports it")
	serve := &cobra.Command{
		Use:   "run CONNECTION_FILE",
		Short: "Run the kernel, as Jupyter does",
		// Some front ends append arguments and flags of their own.
		Args:               cobra.MinimumNArgs(1),
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(cmd *cobra.Command, args []string) error {
			// Compiled cells run in another process, which the context does not reach.
			if threads := cmd.Flag("threads"); threads.Changed {
				if err := os.Setenv("HYPERLAT_THREADS", threads.Value.String()); err != nil {
					return err
				}
			}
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
