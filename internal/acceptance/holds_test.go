package acceptance

import (
	"math"
	"path/filepath"
	"slices"
	"testing"
)

// heldBefore returns the seconds held before a source moment plays; +Inf is after all.
func (r request) heldBefore(moment float64) (seconds float64) {
	for _, hold := range r.holds {
		if math.IsInf(moment, 1) || hold[0] != moment && (hold[0] < moment) != r.reverse {
			seconds += hold[1]
		}
	}
	return seconds
}

// holding returns the map with some holds put in.
func (m timeMap) holding(holds [][2]float64, whole float64) timeMap {
	for _, hold := range holds {
		inner, s, length := m, hold[0]/100*whole, hold[1]
		start := inner.output(s)
		m.duration, m.knots = m.duration+length, slices.Clone(m.knots)
		for i := 1; i < len(m.knots); i++ {
			if m.knots[i].output > start+m.slack() || i == len(m.knots)-1 {
				m.knots[i].output += length
			}
		}
		m.inside = func(t float64) float64 {
			if t >= start && t <= start+length {
				return s
			} else if t > start {
				t -= length
			}
			return inner.source(t)
		}
	}
	return m
}

func TestHoldsAndPinnedRampsKeepThePromises(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		accept(t, source,
			request{holds: [][2]float64{{0, 0.2}, {37, 0.5}, {100, 0.3}}, speed: 2},
			request{holds: [][2]float64{{100, 0.2}, {50, 0.5}, {0, 0.3}}, reverse: true},
			request{holds: [][2]float64{{31, 0.4}}, shape: ease("quad-in"), duration: 3, pins: [][2]float64{{60, 70}}, reduce: true},
			request{holds: [][2]float64{{43, 0.5}}, fps: 24},
			request{ramp: slowMotion, pins: [][2]float64{{45, 30}}},
		)
	})
}

func TestOnThreesShowsEveryThirdFrame(t *testing.T) {
	const on, rate = 3, 24
	r := request{holds: [][2]float64{{43, 0.3}}, fps: rate, duration: 1.95}
	eachSource(t, func(t *testing.T, source *document) {
		path := filepath.Join(t.TempDir(), "out"+filepath.Ext(source.path))
		retime(t, source.path, path, append(r.flags(), "--on", "3")...)
		for i, got := range load(t, path).clips {
			m := expectedMap(r, source, source.clips[i])
			moments := []moment{{got.duration(), m.duration}}
			for k := 0; float64(k+1)/rate < m.duration; k++ {
				played := float64(k) / rate
				if source.gltf != nil {
					played += 0.5 / rate
				}
				moments = append(moments, moment{played, float64(k/on*on) / rate})
			}
			for n, want := range source.clips[i].channels {
				if err := checkFaithful(want, got.channels[n], m, want.allowance(r.errorBound()), moments); err != nil {
					t.Fatalf("clip %q, %s: %v", got.name, want.label, err)
				}
			}
		}
	})
}
