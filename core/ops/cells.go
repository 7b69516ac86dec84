package ops

import (
	"context"

	"hyperlat/core/cells"
	"hyperlat/core/pattern"
)

var cellsTopic = topic{
	operations: map[string]operation{
		"cells":        with1("pattern", cells.Compute),
		"cell_centers": with1("cells", cellCenters),
		"bond_order":   with1("pattern", cells.BondOrder),
		"lloyd":        with1("pattern", cells.Lloyd),
	},
	classes: map[string]any{
		"cells":      cells.Result{},
		"bond_order": cells.BondResult{},
	},
}

func cellCenters(_ context.Context, r *cells.Result, opt cells.CentersOptions) (*pattern.Pattern, error) {
	return r.Centers(opt)
}
