package published

import (
	"context"

	"github.com/millplan/millplan/models/trim"
)

// lotFirst is Lote/Corte, section 4.1: lots are sized for the orders and a guess θ at the trim, and then cut.
func lotFirst(ctx context.Context, p *trim.Problem, r *run) error {
	d, err := readMill("lot-first", p)
	if err != nil {
		return err
	}
	h, orders := &stages{mill: d, run: r, theta: slackStep}, d.demand((*grade).ordered)
	return h.finish(h.alternate(ctx, orders, func(masters) demand { return orders }))
}
