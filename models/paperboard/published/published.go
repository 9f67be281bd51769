// Package published holds the methods of Niquini (2021).
package published

import (
	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/paperboard"
)

// Methods lists them in the order of the study.
var Methods = []models.Method[paperboard.Problem, paperboard.Plan]{}
