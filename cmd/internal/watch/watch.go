// Package watch plans workbooks again whenever they are saved.
//
// Excel saves by writing a temporary file, deleting the original and renaming;
// LibreOffice gives a create event and no write; network shares give no events.
// So an event or a poll only says that a file is worth a look once it is quiet,
// and the fingerprint of its inputs decides whether there is work.
package watch

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/millplan/millplan/cmd/internal/replan"
	"github.com/millplan/millplan/sheets"
	"github.com/millplan/millplan/templates"
)

// Config says what to watch and how.
type Config struct {
	// Paths are workbooks and folders.
	Paths []string
	// Request holds the flags for every workbook.
	Request replan.Request
	Poll    time.Duration
	// PollOnly does without the system's events.
	PollOnly bool
	// Solves is how many may run at once.
	Solves int
	// Nightly is nil when there is no nightly run.
	Nightly *Nightly
	// Now is the wall clock, for the nightly run and for trying again.
	Now    func() time.Time
	Plan   func(context.Context, replan.Request) replan.Result
	Report func(replan.Result)
	Notice func(string)
	// Seen, if set, hears of each look at a workbook, and with nil that it is gone.
	Seen func(path string, need *replan.Need)
}

const (
	// quiet is how long a file must be left alone before it is read.
	quiet = 150 * time.Millisecond
	// After a failure that a new save would not mend, such as a full disk, the wait doubles from the one to the other.
	firstRetry, lastRetry = 5 * time.Second, 5 * time.Minute
)

// file is what is known of one workbook.
type file struct {
	path      string
	signature string
	lookAt    time.Time // zero when no look is planned
	need      replan.Need
	solve     *solve
	// failed is the fingerprint whose solve failed. It is tried again at retryAt, after such a wait.
	failed  string
	retryAt time.Time
	wait    time.Duration
	// planned is the fingerprint that this watcher last wrote a plan for.
	planned string
	// shown is the fingerprint that Seen last heard of.
	shown string
	// troubled is the signature at which it was last found unreadable.
	troubled string
}

type solve struct {
	inputs  string
	abandon context.CancelCauseFunc
	nightly bool
}

type ending struct {
	file      *file
	result    replan.Result
	abandoned bool
}

type watcher struct {
	Config
	events  *fsnotify.Watcher
	files   map[string]*file
	missing map[string]bool
	queue   []*file
	running int
	ended   chan ending
	// night is the last whose run has begun, and tonight the workbooks that it has not reached.
	night      int64
	tonight    []string
	background int // of those running
}

// Run watches until the context ends, then lets each solve write its best plan so far.
func Run(ctx context.Context, config Config) {
	w := &watcher{Config: config, files: map[string]*file{}, missing: map[string]bool{}, ended: make(chan ending)}
	if w.Seen == nil {
		w.Seen = func(string, *replan.Need) {}
	}
	var events <-chan fsnotify.Event
	var lost <-chan error
	if !w.PollOnly {
		var err error
		if w.events, err = fsnotify.NewWatcher(); err != nil {
			w.Notice("The system gives no file events (" + err.Error() + "), so saves are found by polling.")
		} else {
			defer func() { _ = w.events.Close() }()
			events, lost = w.events.Events, w.events.Errors
		}
	}
	poll := time.NewTicker(w.Poll)
	defer poll.Stop()
	for w.scan(); ctx.Err() == nil; w.startSolves(ctx) {
		next, wait := w.nextLook()
		select {
		case <-ctx.Done():
		case event := <-events:
			w.hear(event)
		case err := <-lost:
			w.Notice("File events were lost (" + err.Error() + "), so every folder is looked at again.")
			w.scan()
		case <-poll.C:
			w.scan()
		case <-time.After(wait):
			w.look(next)
		case end := <-w.ended:
			w.finish(end)
		}
	}
	for w.running > 0 {
		w.finish(<-w.ended)
	}
}

// scan finds workbooks that are new, changed or gone, and folders to listen to.
func (w *watcher) scan() {
	present := map[string]bool{}
	note := func(path string) {
		present[path] = true
		if f := w.file(path); signature(path, f.need.Waiting) != f.signature || f.failed != "" && w.Now().After(f.retryAt) && f.lookAt.IsZero() {
			w.touch(f)
		}
	}
	for _, root := range w.Paths {
		err := w.scanRoot(root, note)
		if err != nil && !w.missing[root] {
			w.Notice(root + " is gone or can't be read (" + err.Error() + "); still watching for it.")
		} else if err == nil && w.missing[root] {
			w.Notice(root + " is back.")
		}
		w.missing[root] = err != nil
	}
	for path, f := range w.files {
		if !present[path] && f.solve == nil && f.lookAt.IsZero() && !slices.Contains(w.queue, f) {
			delete(w.files, path)
			w.Seen(path, nil)
		}
	}
	if !slices.Contains(slices.Collect(maps.Values(w.missing)), true) || len(w.files) > 0 { // after sleep, a share is slow to return
		w.checkClock()
	}
}

func (w *watcher) scanRoot(root string, note func(path string)) error {
	info, err := os.Stat(root)
	if err == nil && info.IsDir() {
		return Walk(root, w.listen, note)
	}
	if w.listen(filepath.Dir(root)); err == nil {
		note(filepath.Clean(root))
	} else if sheets.IsWorkbook(root) { // it is gone for a moment in every save
		_, err = os.Stat(filepath.Dir(root))
	}
	return err
}

func (w *watcher) listen(folder string) {
	if w.events != nil {
		_ = w.events.Add(folder) // polling covers a folder that can't be listened to
	}
}

func (w *watcher) file(path string) *file {
	if w.files[path] == nil {
		w.files[path] = &file{path: path}
	}
	return w.files[path]
}

func (w *watcher) hear(event fsnotify.Event) {
	path := filepath.Clean(event.Name)
	if f := w.files[path]; f != nil {
		w.touch(f)
		return
	}
	if isLock(filepath.Base(path)) {
		for _, f := range w.files {
			if f.need.Waiting && filepath.Dir(f.path) == filepath.Dir(path) {
				w.touch(f)
			}
		}
	} else if info, err := os.Stat(path); err == nil && event.Has(fsnotify.Create) && (info.IsDir() || sheets.IsWorkbook(path)) {
		w.scan()
	}
}

// touch plans a look for when the file has been quiet.
func (w *watcher) touch(f *file) {
	f.signature, f.lookAt = signature(f.path, f.need.Waiting), time.Now().Add(quiet)
}

// nextLook picks, of the files that are due, the one saved last: somebody is waiting for it.
func (w *watcher) nextLook() (next *file, wait time.Duration) {
	now, wait := time.Now(), time.Hour
	for _, f := range w.files {
		if f.lookAt.IsZero() {
			continue
		}
		if left := max(f.lookAt.Sub(now), 0); left < wait || left == 0 && f.lookAt.After(next.lookAt) {
			next, wait = f, left
		}
	}
	return next, wait
}

func (w *watcher) request(f *file) replan.Request {
	request := w.Request
	request.Path = f.path
	return request
}

func (w *watcher) look(f *file) {
	if f == nil {
		return
	}
	if signature(f.path, f.need.Waiting) != f.signature {
		w.touch(f)
		return
	}
	f.lookAt, w.queue = time.Time{}, slices.DeleteFunc(w.queue, func(queued *file) bool { return queued == f })
	if f.signature == "" {
		return
	}
	f.need = replan.Look(w.request(f))
	if f.need.Inputs != f.shown || f.need.Trouble != nil { // a solve's own result says more than a look
		w.Seen(f.path, &f.need)
		f.shown = f.need.Inputs
	}
	f.need.Standing = replan.Result{}
	// A save from Excel's memory may lack the plan, which she should not wait for until morning.
	if f.solve != nil && (f.solve.inputs != f.need.Inputs || f.solve.nightly && f.need.Due) {
		f.solve.abandon(replan.ErrAbandoned)
	}
	if f.failed != f.need.Inputs || w.Now().After(f.retryAt) {
		f.failed = ""
	}
	if trouble := f.need.Trouble; trouble != nil {
		w.reportTrouble(f, *trouble)
	} else if f.need.Translated && f.planned == f.need.Inputs {
		f.need.Due = false // another Millplan prefers another language, and the two would take turns for ever
	} else if f.need.Due && f.solve == nil && f.failed == "" {
		w.queue = append(w.queue, f)
	}
}

// reportTrouble speaks once for each save, and of unrelated workbooks only if they were named.
func (w *watcher) reportTrouble(f *file, trouble replan.Result) {
	named := slices.ContainsFunc(w.Paths, func(root string) bool { return filepath.Clean(root) == f.path })
	if f.troubled != f.signature && (named || !trouble.Unrelated) {
		w.Report(trouble)
	} else if f.troubled == "" && trouble.Skipped != "" {
		w.Notice("Skipped " + f.path + ". " + trouble.Skipped)
	}
	if f.troubled = f.signature; trouble.Status == templates.Failed {
		f.signature = "" // it could not be opened, which may pass: the next poll tries again
	}
}

func (w *watcher) startSolves(ctx context.Context) {
	for w.running-w.background < w.Solves && len(w.queue) > 0 && ctx.Err() == nil {
		f := w.queue[len(w.queue)-1] // the newest save goes first
		w.queue = w.queue[:len(w.queue)-1]
		w.start(ctx, f, w.request(f))
	}
	w.startNightly(ctx)
}

func (w *watcher) start(ctx context.Context, f *file, request replan.Request) {
	ctx, abandon := context.WithCancelCause(ctx)
	f.solve = &solve{f.need.Inputs, abandon, request.Background}
	if w.running++; request.Background {
		w.background++
	}
	go func() {
		result := w.Plan(ctx, request)
		w.ended <- ending{f, result, context.Cause(ctx) == replan.ErrAbandoned}
	}()
}

func (w *watcher) finish(end ending) {
	f := end.file
	f.solve.abandon(nil)
	if w.running--; f.solve.nightly {
		w.background--
	}
	switch {
	case end.abandoned && end.result.Written == "":
		if w.Notice(f.path + " was saved again; planning the new version."); f.solve.nightly {
			w.tonight = append(w.tonight, f.path)
		}
	case end.result.Written == "" && !f.solve.nightly:
		f.wait = min(max(2*f.wait, firstRetry), lastRetry)
		f.failed, f.retryAt = f.solve.inputs, w.Now().Add(f.wait)
		w.Report(end.result)
	default:
		w.Report(end.result)
		f.planned, f.wait = f.solve.inputs, 0
	}
	f.solve = nil
	w.touch(f)
}
