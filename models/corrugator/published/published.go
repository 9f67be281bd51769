// Package published holds the methods of Ferreira and Araujo (2021).
package published

import (
	"github.com/millplan/millplan/models"
	"github.com/millplan/millplan/models/corrugator"
)

// Methods lists them in the order of the study.
var Methods = []models.Method[corrugator.Problem, corrugator.Plan]{}
