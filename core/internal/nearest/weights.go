package nearest

// EachWithin visits the points within radius of x, with their rows in the set and
// their squared distances.
func (t *Tree) EachWithin(x []float64, radius float64, visit func(row int, squared float64)) {
	var centre vector
	copy(centre[:], x)
	for _, shift := range t.shifts {
		moved := plus(centre, shift)
		t.visitWithin(1, &moved, radius*radius, visit)
	}
}

func (t *Tree) visitWithin(k int, x *vector, limit float64, visit func(row int, squared float64)) {
	n := &t.nodes[k]
	switch {
	case n.squared(x) > limit:
	case n.to-n.from > 2*leafSize:
		t.visitWithin(2*k, x, limit, visit)
		t.visitWithin(2*k+1, x, limit, visit)
	default:
		for i := n.from; i < n.to; i++ {
			if squared := t.points[i].squared(x); squared <= limit {
				visit(t.points[i].id, squared)
			}
		}
	}
}
