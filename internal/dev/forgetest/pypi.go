package forgetest

import (
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"strings"
	"sync/atomic"
)

// Identity is what the server takes as a job's proof of who it is. It gives that out at /identity.
const Identity = "identity-token-value"

func (s *Server) routePyPI(routes *http.ServeMux) {
	routes.HandleFunc("POST /legacy/", s.uploadWheel)
	routes.HandleFunc("GET /simple/{name}/", s.listWheels)

	var isUsed atomic.Bool // an identity works once, and /identity gives a new one

	routes.HandleFunc("GET /_/oidc/audience", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"audience": "index"}`)
	})
	routes.HandleFunc("GET /identity", func(w http.ResponseWriter, r *http.Request) {
		if tokenOf(r) != JobToken || r.URL.Query().Get("audience") != "index" {
			w.WriteHeader(http.StatusForbidden)
		}
		isUsed.Store(false)
		fmt.Fprintf(w, `{"value": %q}`, Identity)
	})
	routes.HandleFunc("POST /_/oidc/mint-token", func(w http.ResponseWriter, r *http.Request) {
		var proof struct{ Token string }
		if json.NewDecoder(r.Body).Decode(&proof) != nil || proof.Token != Identity {
			http.Error(w, "invalid-publisher: "+proof.Token, http.StatusUnprocessableEntity)

			return
		}
		if isUsed.Swap(true) {
			http.Error(w, "invalid-reuse-token", http.StatusUnprocessableEntity)

			return
		}
		fmt.Fprintf(w, `{"token": %q}`, Token)
	})
}

// ProhibitedName is one that the index gives to no project.
const ProhibitedName = "requirements-txt"

// answerAsPyPI gives a status with its reason: in JSON if that is asked for, and else in a page.
func answerAsPyPI(w http.ResponseWriter, r *http.Request, status int, reason string) {
	const explanation = "The server has this to say."
	title := http.StatusText(status)
	code := fmt.Sprint(status, " ", title)

	if strings.HasPrefix(r.Header.Get("Accept"), "application/json") {
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		fmt.Fprintf(w, `{"message": %q, "code": %q, "title": %q}`, explanation+"\n\n\n"+reason+"\n\n", code, title)

		return
	}

	const page = "<html>\n <head>\n  <title>%s</title>\n </head>\n <body>\n  <h1>%[1]s</h1>\n  %s<br/><br/>\n%s\n </body>\n</html>"
	w.WriteHeader(status)
	fmt.Fprintf(w, page, code, explanation, html.EscapeString(reason))
}

// uploadWheel takes the same bytes again, and no others under their name. It judges the token first.
func (s *Server) uploadWheel(w http.ResponseWriter, r *http.Request) {
	if user, password, _ := r.BasicAuth(); user != "__token__" || !isWriter(password) {
		answerAsPyPI(w, r, http.StatusForbidden, "Invalid or non-existent authentication information")

		return
	}

	content, header, err := r.FormFile("content")
	if err != nil {
		answerAsPyPI(w, r, http.StatusBadRequest, "Upload payload does not have a file.")

		return
	}
	stored, err := s.store(content)

	s.mu.Lock()
	defer s.mu.Unlock()

	switch earlier := s.Wheels[header.Filename]; {
	case err != nil || r.FormValue("sha256_digest") != stored.SHA256 || r.FormValue(":action") != "file_upload":
		answerAsPyPI(w, r, http.StatusBadRequest, "The digest does not match")
	case r.FormValue("name") == ProhibitedName:
		answerAsPyPI(w, r, http.StatusBadRequest, "The name '"+ProhibitedName+"' isn't allowed.")
	case earlier != nil && earlier.Get("sha256_digest") != stored.SHA256:
		answerAsPyPI(w, r, http.StatusBadRequest, "File already exists")
	default:
		s.Wheels[header.Filename] = r.Form
		answerAsPyPI(w, r, http.StatusOK, "")
	}
}

func (s *Server) listWheels(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()

	var files []string
	for name, fields := range s.Wheels {
		if fields.Get("name") == r.PathValue("name") {
			const file = `{"filename": %q, "hashes": {"sha256": %q}, "yanked": %t}`
			files = append(files, fmt.Sprintf(file, name, fields.Get("sha256_digest"), fields.Has("yanked")))
		}
	}

	if files == nil {
		http.NotFound(w, r)
	} else {
		fmt.Fprintf(w, `{"files": [%s]}`, strings.Join(files, ","))
	}
}
