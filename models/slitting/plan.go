package slitting

// Strips is so many strips for Problem.Orders[Order].
type Strips struct{ Order, Count int }

// SubCoil is a part of a coil at its final thickness.
type SubCoil struct {
	Width, Thickness float64
	Strips           []Strips
}

// Pattern is how Problem.Coils[Coil] is cut.
type Pattern struct {
	Coil     int
	SubCoils []SubCoil
}

// Plan is the coils to cut.
type Plan struct {
	Patterns []Pattern
}
