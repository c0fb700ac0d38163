package forgetest

import (
	"net/http"
	"sync"
)

// Interleaving lets a second run go through between two requests of a first one.
type Interleaving struct {
	// IsFirsts tells the first run's requests from all others.
	IsFirsts func(*http.Request) bool
	// IsTurn sees the first run's requests in turn, until it chooses one. That one is held, with all that follow
	// it, until Second returns.
	IsTurn func(*http.Request) bool
	Second func()

	mu     sync.Mutex
	hasRun bool
}

// Intercept is an [Interceptor].
func (i *Interleaving) Intercept(w http.ResponseWriter, r *http.Request, next http.Handler) {
	if !i.IsFirsts(r) {
		next.ServeHTTP(w, r)

		return
	}

	// The first run's requests go one at a time, so that none is under way beside the second run.
	i.mu.Lock()
	defer i.mu.Unlock()

	if !i.hasRun && i.IsTurn(r) {
		i.hasRun = true
		i.Second()
	}
	next.ServeHTTP(w, r)
}

// HasRun reports whether the first run has got as far as the chosen request.
func (i *Interleaving) HasRun() bool {
	i.mu.Lock()
	defer i.mu.Unlock()

	return i.hasRun
}

// Nth returns a function for IsTurn, which chooses the nth request that it sees.
func Nth(n int) func(*http.Request) bool {
	return func(*http.Request) bool {
		n--

		return n == 0
	}
}

// HasToken returns a function for IsFirsts.
func HasToken(token string) func(*http.Request) bool {
	return func(r *http.Request) bool { return tokenOf(r) == token }
}
