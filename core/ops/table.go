package ops

import "maps"

// topic is the part of the table that one file holds. Users store its names.
type topic struct {
	// Each operation names its required options, in the order of its function's
	// arguments; the others are the fields of the function's options.
	operations map[string]operation
	// classes maps the "$class" of a result to its struct.
	classes map[string]any
}

var (
	operations = map[string]operation{}
	classes    = map[string]any{}
)

func init() {
	for _, t := range []topic{geometryTopic, estimatorTopic, anisotropyTopic, modelTopic, fitTopic, hyperuniformityTopic, chunkTopic, cellsTopic, reportTopic, fieldTopic, packingTopic, displayTopic, catalogTopic} {
		maps.Copy(operations, t.operations)
		maps.Copy(classes, t.classes)
	}
	classNames = typeNames(classes)
}
