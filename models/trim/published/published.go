// Package published holds the methods of Poltroniere, Araujo and Poldi.
package published

import (
	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/trim"
)

// Methods lists them in the order of the study.
var Methods = []models.Method[*trim.Problem, trim.Plan]{}
