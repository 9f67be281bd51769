package corrugator

// Plan is the order of running.
type Plan struct {
	// Sequence holds indices into Problem.Orders, first to run first.
	Sequence []int
}

// AsListed is the plan that runs the orders as the problem lists them.
func (p Problem) AsListed() Plan {
	sequence := make([]int, len(p.Orders))
	for i := range sequence {
		sequence[i] = i
	}
	return Plan{sequence}
}
