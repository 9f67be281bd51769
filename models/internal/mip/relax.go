package mip

// Constraints is the number of constraints, and so the row that the next one has in the model's LP.
func (m *Model) Constraints() int { return len(m.rows) }

// Relax returns the model as a standing LP, in which no variable need be whole. Close it after use.
func (m *Model) Relax() (*LP, error) {
	lp, err := NewLP()
	if err == nil {
		lp.AddColumns(m.columns...)
		lp.AddRows(m.rows...)
	}
	return lp, err
}
