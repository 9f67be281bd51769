package paperboard

import (
	"math"
	"slices"

	"github.com/millplan/millplan/models"
)

// maxLots is the most lots that Max lot may call for in all.
const maxLots = 5000

// Validate returns a *models.InputError for bad data, and a *models.InfeasibleError
// for fixed lots that break a rule. Other rules that clash are found by Solve.
//
// A fault in the matrix has the item Setups[from].TO, with the index of the one
// product in Setups.Products and the name of the other.
func (p Problem) Validate() error {
	c := newCatalogue(p)
	var faults models.Faults
	if n := len(c.ordered); n == 0 {
		faults.Addf(models.At("Orders", -1, ""), "There are no orders. Enter a product and a quantity on each row.")
	} else if n > MaxProducts {
		faults.Addf(models.At("Orders", -1, ""), "%d products are ordered, and the limit is %d. Plan fewer at a time.", n, MaxProducts)
		return faults.Invalid()
	}
	c.checkOrders(&faults)
	c.checkProducts(&faults)
	c.checkSetups(&faults)
	c.checkStock(&faults)
	c.checkRules(&faults)
	if c.checkFixed(&faults); len(faults) > 0 || len(p.Fixed) == 0 {
		return faults.Invalid()
	}
	return c.judgeFixed().Broken.Infeasible()
}

// timed reports whether any rule depends on the clock.
func (p Problem) timed() bool {
	return len(p.Stock) > 0 || slices.ContainsFunc(p.Orders, func(o Order) bool { return o.Due != nil })
}

func (c *catalogue) checkOrders(faults *models.Faults) {
	timed := c.timed()
	for i, order := range c.Orders {
		item := models.At("Orders", i, "Product")
		faults.NotNegative(models.At("Orders", i, "Tonnes"), "The quantity of "+order.Product, order.Tonnes)
		if order.Due != nil {
			faults.NotNegative(models.At("Orders", i, "Due"), "The due time of "+order.Product+", in hours from the start,", *order.Due)
		}
		_, inMatrix := c.setupOf[order.Product]
		switch at, listed := c.product[order.Product]; {
		case order.Tonnes == 0:
		case !inMatrix:
			faults.Addf(item, "%s is not in Setups. Add its setup times, or correct the name.", order.Product)
		case timed && !listed:
			faults.Addf(item, "%s has no rate, which stock and due times need. Add it to Products.", order.Product)
		case timed && c.Products[at].Rate == 0:
			faults.Addf(models.At("Products", at, "Rate"), "%s has no rate, which stock and due times need. Enter tonnes an hour.", order.Product)
		}
	}
}

func (c *catalogue) checkProducts(faults *models.Faults) {
	faults.Unique("Products", "product", len(c.Products), func(i int) string { return c.Products[i].Name })
	lots := 0
	for i, product := range c.Products {
		before := len(*faults)
		faults.NotNegative(models.At("Products", i, "Rate"), "The rate of "+product.Name, product.Rate)
		faults.NotNegative(models.At("Products", i, "MinLot"), "The Min lot of "+product.Name, product.MinLot)
		faults.NotNegative(models.At("Products", i, "MaxLot"), "The Max lot of "+product.Name, product.MaxLot)
		if product.MaxLot > 0 && product.MinLot > product.MaxLot {
			faults.Addf(models.At("Products", i, "MinLot"), "The Min lot of %s is above its Max lot. Correct one of them.", product.Name)
		}
		if c.demand[product.Name] > 0 && len(*faults) == before && lots <= maxLots {
			_, _, fewest, _ := c.lotLimits(product.Name)
			if lots += fewest; lots > maxLots {
				faults.Addf(models.At("Products", i, "MaxLot"), "With this Max lot the month has more than %d lots, which is the limit. Check its unit.", maxLots)
			}
		}
	}
}

func (c *catalogue) checkSetups(faults *models.Faults) {
	n := len(c.Setups.Products)
	if len(c.Setups.Minutes) != n || slices.ContainsFunc(c.Setups.Minutes, func(row []float64) bool { return len(row) != n }) {
		faults.Addf(models.At("Setups", -1, ""), "The setup matrix must have a row and a column for each of its products.")
		return
	}
	sources := c.ordered
	if now, ok := c.rule(RunningNow); ok && c.demand[now.For] == 0 {
		sources = append(slices.Clone(sources), now.For)
	}
	for _, from := range sources {
		for _, to := range c.ordered {
			i, hasFrom := c.setupOf[from]
			if j, hasTo := c.setupOf[to]; !hasFrom || !hasTo || i == j || len(*faults) > 2000 {
				continue
			} else if minutes := c.Setups.Minutes[i][j]; math.IsNaN(minutes) {
				faults.Addf(models.At("Setups", i, to), "There is no setup time from %s to %s. Enter minutes, or X to forbid the change.", from, to)
			} else if minutes < 0 {
				faults.Addf(models.At("Setups", i, to), "The setup time from %s to %s is negative. Enter zero or more.", from, to)
			}
		}
	}
}

func (c *catalogue) checkStock(faults *models.Faults) {
	faults.Unique("Stock", "stock of", len(c.Stock), func(i int) string { return c.Stock[i].Product })
	for i, stock := range c.Stock {
		faults.NotNegative(models.At("Stock", i, "Tonnes"), "The stock of "+stock.Product, stock.Tonnes)
		faults.NotNegative(models.At("Stock", i, "Safety"), "The safety stock of "+stock.Product, stock.Safety)
		faults.NotNegative(models.At("Stock", i, "Draw"), "The draw of "+stock.Product, stock.Draw)
		if stock.Reserved != nil {
			faults.NotNegative(models.At("Stock", i, "Reserved"), "What is reserved of "+stock.Product, *stock.Reserved)
		}
	}
}

func (c *catalogue) checkRules(faults *models.Faults) {
	seen := map[Kind]bool{}
	_, cycles := c.rule(CycleFamily)
	_, wheel := c.rule(Repeats)
	for i, r := range c.Rules {
		item := models.At("Rules", i, "Kind")
		if seen[r.Kind] && (r.Kind == CycleFamily || r.Kind == RunningNow) {
			faults.Addf(item, "There can be only one rule %s. Delete one.", r.Kind)
		}
		seen[r.Kind] = true
		if r.For == "" && r.Kind != MaxFirstLot && r.Kind != Repeats || r.Kind == ForbidChange && r.To == "" {
			faults.Addf(models.At("Rules", i, "For"), "The rule %s lacks a product or a family. Enter it.", r.Kind)
		}
		switch r.Kind {
		case MaxLotsPerCycle, MaxLotsInARow, MaxFirstLot:
			faults.Positive(models.At("Rules", i, "Limit"), string(r.Kind), r.Limit)
			if r.Kind == MaxLotsPerCycle && !cycles {
				faults.Addf(item, "Max lots per cycle needs cycles. Add a rule Cycle family.")
			}
		case RunningNow:
			if _, known := c.setupOf[r.For]; !known {
				faults.Addf(models.At("Rules", i, "For"), "%s is not in Setups. Add its setup times, or correct the name.", r.For)
			}
			if wheel {
				faults.Addf(item, "A sequence that repeats has no start, so Running now and Repeats can't both hold. Delete one.")
			}
		case ForbidChange, CycleFamily, Repeats:
		default:
			faults.Addf(item, "There is no rule %q.", r.Kind)
		}
	}
}
