package forgetest

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
)

// The further logins of npm's registry.
const (
	// LoginToken is what "npm login" gives. Each write needs [SecondFactor] too.
	LoginToken   = "login-token-value"
	SecondFactor = "123456"
	// StageToken may only stage a version.
	StageToken = "stage-token-value"
	// trustedNPMToken is what a job gets for its [Identity]. It can only add a version to a package.
	trustedNPMToken = "trusted-npm-token-value"
)

// Packument is what npm's registry knows of a package.
type Packument struct {
	Name     string                     `json:"name"`
	Tags     map[string]string          `json:"dist-tags"`
	Versions map[string]json.RawMessage `json:"versions"`
	// Access is "public" or "restricted". An upload that states it changes it for the whole package.
	Access string `json:"access,omitempty"`
}

// routeNPM serves a registry at /npm/.
func (s *Server) routeNPM(routes *http.ServeMux) {
	for pattern, handler := range map[string]func(*http.Request) (int, any){
		"GET /npm/{name}":                                   s.showPackument,
		"PUT /npm/{name}":                                   s.addVersion,
		"GET /npm/-/whoami":                                 showNPMUser,
		"GET /npm/-/package/{name}/dist-tags":               s.showDistTags,
		"PUT /npm/-/package/{name}/dist-tags/{tag}":         s.moveDistTag,
		"POST /-/npm/v1/oidc/token/exchange/package/{name}": s.exchangeNPMIdentity,
	} {
		routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			s.mu.Lock()
			defer s.mu.Unlock()

			status, value := handler(r)
			answerNPM(w, status, value)
		})
	}
}

func answerNPM(w http.ResponseWriter, status int, value any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // the client may be gone
}

func npmFault(words string) map[string]string { return map[string]string{"error": words} }

func isNPMUser(r *http.Request) bool {
	return slices.Contains([]string{Token, ReaderToken, LoginToken, StageToken}, tokenOf(r))
}

func showNPMUser(r *http.Request) (int, any) {
	if !isNPMUser(r) {
		return http.StatusUnauthorized, struct{}{}
	}

	return http.StatusOK, map[string]string{"username": "me"}
}

// visiblePackument returns nil for a package that is not there, and for a private one without a login.
func (s *Server) visiblePackument(r *http.Request) *Packument {
	known := s.Packuments[r.PathValue("name")]
	if known == nil || (known.Access == "restricted" && !isNPMUser(r)) {
		return nil
	}

	return known
}

func (s *Server) showPackument(r *http.Request) (int, any) {
	if known := s.visiblePackument(r); known != nil {
		return http.StatusOK, known
	}

	return http.StatusNotFound, npmFault("Not found")
}

func (s *Server) showDistTags(r *http.Request) (int, any) {
	if known := s.visiblePackument(r); known != nil {
		return http.StatusOK, known.Tags
	}

	return http.StatusNotFound, npmFault("Not found")
}

// exchangeNPMIdentity trusts the job for every package that exists.
func (s *Server) exchangeNPMIdentity(r *http.Request) (int, any) {
	if tokenOf(r) != Identity || s.Packuments[r.PathValue("name")] == nil {
		return http.StatusNotFound, message{Message: "OIDC token exchange error - package not found"}
	}

	return http.StatusCreated, map[string]string{"token": trustedNPMToken}
}

// npmRefusal checks the login of a write, and returns 0 for a good one. A bad token draws 404, and not 401.
func npmRefusal(r *http.Request) (int, any) {
	switch token := tokenOf(r); {
	case token == StageToken:
		return http.StatusForbidden, npmFault("This token can only publish to a staging area (E_STAGE_REQUIRED)")
	case token == LoginToken && r.Header.Get("npm-otp") != SecondFactor:
		return http.StatusUnauthorized, npmFault("You must provide a one-time pass")
	case !slices.Contains([]string{Token, LoginToken, trustedNPMToken}, token):
		return http.StatusNotFound, npmFault("Not found")
	}

	return 0, nil
}

// addVersion never takes a version twice. It makes a package's first version its latest, whatever the tag.
func (s *Server) addVersion(r *http.Request) (int, any) {
	var sent Packument
	if json.NewDecoder(r.Body).Decode(&sent) != nil {
		return http.StatusBadRequest, npmFault("Bad request")
	}
	if status, value := npmRefusal(r); status != 0 {
		return status, value
	}

	for version, manifest := range sent.Versions {
		known := s.Packuments[sent.Name]
		if known == nil {
			known = newPackument(sent.Name, version)
			s.Packuments[sent.Name] = known
		}
		if known.Versions[version] != nil {
			return http.StatusForbidden, npmFault("You cannot publish over the previously published versions")
		}

		known.Versions[version] = manifest
		maps.Copy(known.Tags, sent.Tags)
		if sent.Access != "" {
			known.Access = sent.Access
		}
	}

	return http.StatusOK, struct{}{}
}

// newPackument makes a package with a scope private, until an upload says otherwise.
func newPackument(name, version string) *Packument {
	access := "public"
	if strings.HasPrefix(name, "@") {
		access = "restricted"
	}

	return &Packument{
		Name:     name,
		Tags:     map[string]string{"latest": version},
		Versions: map[string]json.RawMessage{},
		Access:   access,
	}
}

func (s *Server) moveDistTag(r *http.Request) (int, any) {
	if status, value := npmRefusal(r); status != 0 {
		return status, value
	}

	var version string
	known := s.Packuments[r.PathValue("name")]
	if json.NewDecoder(r.Body).Decode(&version) != nil || known == nil || known.Versions[version] == nil {
		return http.StatusNotFound, npmFault("Not found")
	}
	known.Tags[r.PathValue("tag")] = version

	return http.StatusOK, struct{}{}
}

// UnsavedPackument is an interceptor with the answer that packages draw when they are sent close together.
func UnsavedPackument(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
	const words = "Failed to save packument. A common cause is if you try to publish a new package " +
		"before the previous package has been fully processed."
	answerNPM(w, http.StatusConflict, npmFault(words))
}

// MalwareScan is an interceptor that hides each uploaded package for a number of looks. Meanwhile it answers
// another upload with 409.
func MalwareScan(looks int) Interceptor {
	var mu sync.Mutex
	remaining := map[string]int{}

	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		mu.Lock()
		defer mu.Unlock()

		isHidden := remaining[r.URL.Path] > 0
		isUpload := r.Method == http.MethodPut
		switch {
		case isHidden && isUpload:
			answerNPM(w, http.StatusConflict, npmFault("Cannot publish over previously staged version"))
		case isHidden:
			remaining[r.URL.Path]--
			answerNPM(w, http.StatusNotFound, npmFault("Not found"))
		case isUpload:
			remaining[r.URL.Path] = looks
			next.ServeHTTP(w, r)
		default:
			next.ServeHTTP(w, r)
		}
	}
}
