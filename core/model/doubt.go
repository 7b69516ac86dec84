package model

import "context"

type doubtsKey struct{}

// collectDoubts returns a context under which one draw appends its warnings to list.
// They travel this way so that models which wrap another's draw pass them on unasked.
func collectDoubts(ctx context.Context, list *[]string) context.Context {
	return context.WithValue(ctx, doubtsKey{}, list)
}

// doubt attaches a warning to the sample that is being drawn under ctx.
func doubt(ctx context.Context, warning string) {
	list, ok := ctx.Value(doubtsKey{}).(*[]string)
	if ok {
		*list = append(*list, warning)
	}
}
