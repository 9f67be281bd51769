// Package published holds the methods of Pérez Martínez (2018).
package published

import (
	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/molding"
)

// Methods lists them in the order of the study.
var Methods = []models.Method[*molding.Problem, molding.Plan]{}
