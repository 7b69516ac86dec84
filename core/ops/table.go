package ops

import "hyperlat/core/summary"

// operations is the table. docs/c-api.md describes each entry.
var operations = map[string]operation{
	"k_function": with1("pattern", summary.K),
}
