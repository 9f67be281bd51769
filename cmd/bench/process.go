package main

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"sync/atomic"
	"time"
)

// startUp is how long a process may take to load and read, before its clock starts.
const startUp = 2 * time.Minute

// allowance is when a run is killed. Solvers look at the clock only now and then.
func allowance(limit time.Duration) time.Duration { return limit + limit/10 + 2*time.Second }

// recording is what a process printed. Its last event is an end event.
type recording struct {
	events []event
	// peak is its largest resident size in bytes, or 0 where that is not known.
	peak int64
}

// watch runs a contender until its end event, or kills it when it overstays.
func watch(command *exec.Cmd, allowed time.Duration) (r recording) {
	var stderr bytes.Buffer
	command.Stderr, command.WaitDelay = &stderr, time.Second
	stdout, err := start(command)
	if err != nil {
		return recording{events: []event{{Kind: endEvent, Status: failed, Note: err.Error()}}}
	}
	var peak atomic.Int64
	finish := func() {
		peak.CompareAndSwap(0, peakWhileAlive(command.Process.Pid))
		_ = command.Process.Kill()
	}
	deadline := time.AfterFunc(startUp, finish)
	r.events = readEvents(stdout, func() { deadline.Reset(allowed) })
	overstayed := !deadline.Stop()
	finish()
	err = command.Wait()
	r.peak = cmp.Or(peak.Load(), peakAfterExit(command.ProcessState))
	switch {
	case len(r.events) > 0 && r.events[len(r.events)-1].Kind == endEvent:
	case overstayed:
		r.events = append(r.events, event{Kind: endEvent, Status: killed, Note: "It overstayed the limit."})
	default:
		r.events = append(r.events, event{Kind: endEvent, Status: failed, Note: fmt.Sprintf("%s (%v)", cause(stderr.String()), err)})
	}
	return r
}

// start holds the child's input open, which it waits on once it has ended.
func start(command *exec.Cmd) (io.Reader, error) {
	if _, err := command.StdinPipe(); err != nil {
		return nil, err
	}
	stdout, err := command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return stdout, command.Start()
}

func readEvents(from io.Reader, started func()) (events []event) {
	lines := bufio.NewScanner(from)
	lines.Buffer(nil, 1<<28)
	for lines.Scan() {
		var e event
		if json.Unmarshal(lines.Bytes(), &e) != nil {
			continue // a native library may print too
		}
		switch e.Kind {
		case startEvent:
			started()
		case planEvent:
			events = append(events, e)
		case endEvent:
			return append(events, e)
		}
	}
	return events
}

// cause is the telling line of a crash: Python's last, or Go's first.
func cause(stderr string) string {
	lines := strings.Split(strings.TrimSpace(stderr), "\n")
	if strings.Contains(stderr, "Traceback") {
		return lines[len(lines)-1]
	}
	return lines[0]
}
