package trim

// Slot is a grade on a machine in a period.
type Slot struct {
	Period         int
	Machine, Grade string
}

// Batch is master rolls that are made.
type Batch struct {
	Slot
	Masters int
}

// Pattern is a way to cut a master roll, and how many are cut so.
type Pattern struct {
	Slot
	Sets int
	// Widths are in the order of the knives.
	Widths []float64
}

// Plan is what is made and how it is cut.
type Plan struct {
	Production []Batch
	Patterns   []Pattern
}
