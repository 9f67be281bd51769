package paperboard

// Lot is one run of a product.
type Lot struct {
	Product string
	Tonnes  float64
}

// Plan is the lots in the order that they are made.
type Plan struct {
	Lots []Lot
	// Alternatives are other good plans, cheapest first, that differ from this
	// one and from each other in a good part of their changes.
	Alternatives []Plan
}
