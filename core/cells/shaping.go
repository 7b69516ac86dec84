package cells

import (
	"hyperlat/core/cells/internal/steer"
	"hyperlat/core/internal/fabric"
)

func init() { fabric.Shape = steer.Run }
