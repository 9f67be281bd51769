// Package published holds the methods of Pereira (1993).
package published

import (
	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/slitting"
)

// Methods lists them in the order of the study.
var Methods = []models.Method[*slitting.Problem, slitting.Plan]{}
