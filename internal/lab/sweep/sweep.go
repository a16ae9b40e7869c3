// Package sweep solves a problem over a range of one input, or maps it over
// (q, r), and writes the result as a table or a picture.
package sweep

import (
	"context"
	"fmt"
	"math"

	"slotgate/internal/lab/recording"
	"slotgate/policy"
)

// MaxPoints limits a sweep's length, and each side of a contour map.
const MaxPoints = 500

// A Request says what to vary, over which values, in which problem.
type Request struct {
	Problem  policy.Problem
	Fixed    *policy.Protocol // if set, its Q and R replace the optimum
	Variable Variable
	Range
	Recording *recording.Counts // if the problem has its means
	// Progress, if set, is told the share of the work done before each point.
	Progress func(done float64)
}

// A Result is a finished sweep.
type Result struct {
	Request
	// Skipped says how many points have no figures, and why; nil if all have.
	Skipped error

	points []point
	grid   *grid // for Contour
}

// A point has the solution under the limit, and without it. Either may be nil.
type point struct {
	x                  float64
	limited, unlimited *policy.Solution
}

// Run computes a sweep. It fails if the request is invalid or no point has a solution.
func Run(ctx context.Context, request Request) (*Result, error) {
	if err := request.check(); err != nil {
		return nil, err
	}
	result := &Result{Request: request}
	fill := result.fillPoints
	if request.Variable.isMap {
		fill = result.fillGrid
	}
	if err := fill(ctx); err != nil {
		return nil, err
	}
	return result, nil
}

func (r Request) check() error {
	v := r.Variable
	switch {
	case !v.allows(r.From):
		return fmt.Errorf("--from is %g; for %s use %s", r.From, v.Name, v.allowed)
	case !v.allows(r.To):
		return fmt.Errorf("--to is %g; for %s use %s", r.To, v.Name, v.allowed)
	case r.From >= r.To:
		return fmt.Errorf("--from (%g) is not below --to (%g); give both, the lower first", r.From, r.To)
	case r.Points < 2 || r.Points > MaxPoints:
		return fmt.Errorf("--points is %d; use 2 to %d", r.Points, MaxPoints)
	case r.Log && r.From == 0:
		return fmt.Errorf("--log cannot start at 0; give --from, such as %g", r.To/1000)
	case r.Fixed != nil && !v.takesFixed:
		return fmt.Errorf("a sweep of %s chooses q and r itself; leave out --q and --r", v.Name)
	}
	return nil
}

func (r *Result) fillPoints(ctx context.Context) error {
	var failures []error
	values := r.values(r.Variable.whole)
	for i, x := range values {
		if err := r.proceed(ctx, i, len(values)); err != nil {
			return err
		}
		p := point{x: x}
		var err error
		if p.limited, err = r.solveAt(x, r.Problem); err != nil {
			failures = append(failures, fmt.Errorf("at %s = %g: %w", r.Variable.Name, x, err))
		}
		if r.compares() {
			p.unlimited, _ = r.solveAt(x, withoutLimit(r.Problem)) // its failure implies the one above
		}
		r.points = append(r.points, p)
	}
	if len(failures) == len(r.points) {
		return failures[0]
	}
	if len(failures) > 0 {
		r.Skipped = fmt.Errorf("there is no solution at %d of %d points, the first %w", len(failures), len(r.points), failures[0])
	}
	return nil
}

// proceed reports progress, and fails once ctx is done.
func (r Request) proceed(ctx context.Context, done, all int) error {
	if r.Progress != nil {
		r.Progress(float64(done) / float64(all))
	}
	return context.Cause(ctx)
}

// compares reports whether each point is also solved with no limit.
func (r Request) compares() bool { return !r.Variable.isLimit && r.Fixed == nil }

// solveAt gives what the protocol that the users choose achieves on the true channel.
func (r Request) solveAt(x float64, truth policy.Problem) (*policy.Solution, error) {
	believed := truth
	r.Variable.set(&believed, x)
	if !r.Variable.isBelief {
		truth = believed
	}
	solution, err := r.choose(believed)
	if err != nil {
		return nil, err
	}
	if solution.Metrics, err = policy.Evaluate(truth.Model, truth.Channel, solution.Protocol); err != nil {
		return nil, err
	}
	return &solution, nil
}

func (r Request) choose(p policy.Problem) (policy.Solution, error) {
	if r.Fixed == nil {
		return policy.Solve(p)
	}
	return policy.Solution{Protocol: protocol(p, r.Fixed.Q, r.Fixed.R)}, nil
}

func protocol(p policy.Problem, q, r float64) policy.Protocol {
	return policy.Protocol{Q: q, R: r, Theta: p.Theta, P1: p.P1, P2: p.P2}
}

func withoutLimit(p policy.Problem) policy.Problem {
	p.Eta = math.Nextafter(1, 0)
	return p
}
