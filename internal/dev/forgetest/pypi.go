package forgetest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
)

// Identity is what the server takes as a job's proof of who it is. It gives that out at /identity.
const Identity = "identity-token-value"

func (s *Server) routePyPI(routes *http.ServeMux) {
	routes.HandleFunc("POST /legacy/", s.uploadWheel)
	routes.HandleFunc("GET /simple/{name}/", s.listWheels)

	routes.HandleFunc("GET /_/oidc/audience", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"audience": "index"}`)
	})
	routes.HandleFunc("GET /identity", func(w http.ResponseWriter, r *http.Request) {
		if tokenOf(r) != JobToken || r.URL.Query().Get("audience") != "index" {
			w.WriteHeader(http.StatusForbidden)
		}
		fmt.Fprintf(w, `{"value": %q}`, Identity)
	})
	routes.HandleFunc("POST /_/oidc/mint-token", func(w http.ResponseWriter, r *http.Request) {
		var proof struct{ Token string }
		if json.NewDecoder(r.Body).Decode(&proof) != nil || proof.Token != Identity {
			http.Error(w, "invalid-publisher: "+proof.Token, http.StatusUnprocessableEntity)

			return
		}
		fmt.Fprintf(w, `{"token": %q}`, Token)
	})
}

// uploadWheel takes the same bytes again, and no others under their name.
func (s *Server) uploadWheel(w http.ResponseWriter, r *http.Request) {
	if user, password, _ := r.BasicAuth(); user != "__token__" || !isWriter(password) {
		http.Error(w, "Invalid or non-existent authentication information", http.StatusForbidden)

		return
	}

	content, header, err := r.FormFile("content")
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)

		return
	}
	stored, err := s.store(content)

	s.mu.Lock()
	defer s.mu.Unlock()

	switch earlier := s.Wheels[header.Filename]; {
	case err != nil || r.FormValue("sha256_digest") != stored.SHA256 || r.FormValue(":action") != "file_upload":
		http.Error(w, "The digest does not match", http.StatusBadRequest)
	case earlier != nil && earlier.Get("sha256_digest") != stored.SHA256:
		http.Error(w, "File already exists", http.StatusBadRequest)
	default:
		s.Wheels[header.Filename] = r.Form
	}
}

func (s *Server) listWheels(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()

	var files []string
	for name, fields := range s.Wheels {
		if fields.Get("name") == r.PathValue("name") {
			files = append(files, fmt.Sprintf(`{"filename": %q, "hashes": {"sha256": %q}}`, name, fields.Get("sha256_digest")))
		}
	}

	if files == nil {
		http.NotFound(w, r)
	} else {
		fmt.Fprintf(w, `{"files": [%s]}`, strings.Join(files, ","))
	}
}
