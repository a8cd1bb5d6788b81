(ns sop.suite.remote
  "Lets Jepsen control the Docker cluster without ssh."
  (:require [jepsen.control.core :as control]
            [sop.suite.cluster :as cluster]))

(defn- succeed [{:keys [exit err] :as result}]
  (if (zero? exit)
    result
    (throw (ex-info (str "Could not copy a file: " err) result))))

;; Files go through exec, as text: `docker cp` does not see a node's tmpfs.
(defrecord Remote [containers container]
  control/Remote
  (connect [this {:keys [host]}]
    (assoc this :container (containers host)))

  (disconnect! [_])

  (execute! [_ _context action]
    (merge action (cluster/exec container (:cmd action) (:in action))))

  (upload! [_ _context [local-path] remote-path _opts]
    (succeed (cluster/exec container (str "cat > " (control/escape remote-path)) (slurp local-path))))

  (download! [_ _context remote-path local-path _opts]
    (spit local-path (:out (succeed (cluster/exec container (str "cat " (control/escape remote-path)) nil))))))

(defn remote
  "Takes a map from nodes to containers."
  [containers]
  (->Remote containers nil))
