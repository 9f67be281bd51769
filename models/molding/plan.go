package molding

// Fitting is what one conveyor runs.
type Fitting struct {
	Conveyor, Arrangement string
	// Lanes has the product in each lane.
	Lanes []string
	// PerLane is the molds for each lane when the products differ; 0 is the most that fit.
	PerLane int
}

// Run is a configuration of the whole line for some hours of a period, counted from 1.
type Run struct {
	Period   int
	Hours    float64
	Fittings []Fitting
}

// Plan is the runs in their order.
type Plan struct {
	Runs []Run
}
