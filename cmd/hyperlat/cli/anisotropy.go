package cli

import (
	"github.com/spf13/cobra"

	"hyperlat/core/anisotropy"
)

func anisotropyCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "anisotropy FILE",
		Short: "Test whether a pattern has preferred directions",
		Long: `Test isotropy over distances and wave numbers, with one p-value for all, and give
the axis, the symmetry and the scales of any anisotropy.`,
		Example: "  hyperlat anisotropy points.csv --window box:100,100 --svg directions.svg",
	}
	var opt anisotropy.Options
	a.onPattern(cmd, with(anisotropy.Test, &opt)).offerCSV(cmd)
	optionFlags(cmd, &opt)
	offers(cmd, "anisotropy")
	return cmd
}
