package watch

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"
)

// Nightly plans every workbook again, once a day, with a long time limit.
type Nightly struct {
	// At is the time on the wall clock, as so long after midnight.
	At        time.Duration
	TimeLimit time.Duration
}

// ParseClock reads HH:MM.
func ParseClock(text string) (time.Duration, error) {
	t, err := time.Parse("15:04", text)
	if err != nil {
		return 0, errors.New("give a time of day, such as 02:30")
	}
	return time.Duration(t.Hour())*time.Hour + time.Duration(t.Minute())*time.Minute, nil
}

// night numbers the days, each beginning at the nightly time. It goes by what
// the wall clock shows, and never by a timer. So a time that summer skips, or
// that the PC sleeps through, has passed all the same, and one that comes twice is one night.
func (n Nightly) night(now time.Time) int64 {
	_, offset := now.Zone()
	return (now.Unix() + int64(offset) - int64(n.At.Seconds())) / (24 * 3600)
}

// checkClock starts a nightly run if one is due.
func (w *watcher) checkClock() {
	if w.Nightly == nil {
		return
	}
	switch night := w.Nightly.night(w.Now()); {
	case w.night == 0 || night < w.night-1: // the start, or a date that was wrong has been set right
		w.night = night
	case night > w.night:
		w.night, w.tonight = night, slices.Sorted(maps.Keys(w.files))
		w.Notice("The nightly run begins.")
	}
}

// startNightly plans one workbook at a time, so that each has all cores, and only while no save is waiting.
func (w *watcher) startNightly(ctx context.Context) {
	for w.running == 0 && len(w.queue) == 0 && len(w.tonight) > 0 && ctx.Err() == nil {
		f := w.files[w.tonight[0]]
		for _, other := range w.files {
			if !other.lookAt.IsZero() && (other == f || other.need.Due) {
				return
			}
		}
		if w.tonight = w.tonight[1:]; f != nil && f.need.Valid {
			request := w.request(f)
			request.Force, request.Background, request.TimeLimit = true, true, w.Nightly.TimeLimit
			w.start(ctx, f, request)
		}
	}
}
