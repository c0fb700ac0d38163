package forgetest

import (
	"net/http"
	"regexp"
	"sync"
)

// On intercepts the requests whose method and address match a pattern, such as "POST .*/assets".
func (s *Server) On(pattern string, intercept Interceptor) {
	form := regexp.MustCompile(pattern)
	s.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if form.MatchString(r.Method + " " + r.RequestURI) {
			intercept(w, r, next)
		} else {
			next.ServeHTTP(w, r)
		}
	})
}

// Answer is an interceptor that only gives a status, and asks for no wait.
func Answer(status int) Interceptor {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		if status >= http.StatusTooManyRequests {
			w.Header().Set("Retry-After", "0")
		}
		w.WriteHeader(status)
	}
}

// Once lets an interceptor see each method and address only the first time.
func Once(intercept Interceptor) Interceptor {
	var seen sync.Map

	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if _, isRepeat := seen.LoadOrStore(r.Method+r.RequestURI, true); isRepeat {
			next.ServeHTTP(w, r)
		} else {
			intercept(w, r, next)
		}
	}
}
