package slitting

import (
	"github.com/millplan/millplan/models/slitting"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates/internal/form"
)

// changes compares the strips that each order has on each coil. Sub-coils are
// left out, since taking one away renumbers the others.
func (j *job) changes(earlier *sheets.Table, plan slitting.Plan) form.Comparison {
	if earlier == nil {
		return form.Comparison{}
	}
	var before, now []form.Work
	for _, row := range earlier.Rows {
		before = append(before, form.Work{Name: form.OrderIn(row), Where: row.Text("Coil"), Size: row.NumberOr("Strips", 0)})
	}
	for _, pattern := range plan.Patterns {
		for _, sub := range pattern.SubCoils {
			for _, s := range sub.Strips {
				now = append(now, form.Work{Name: j.Orders[s.Order].Name, Where: j.Coils[pattern.Coil].Name, Size: float64(s.Count)})
			}
		}
	}
	return form.Comparison{Before: summed(before), Now: summed(now), What: "Order", Size: "Strips"}
}

func summed(work []form.Work) (sums []form.Work) {
	places := map[[2]string]int{}
	for _, w := range work {
		key := [2]string{w.Name, w.Where}
		if at, seen := places[key]; seen {
			sums[at].Size += w.Size
		} else {
			places[key], sums = len(sums), append(sums, w)
		}
	}
	return sums
}
