(ns sop.suite.main
  "The commands of `lein run`: test, analyze and serve."
  (:require [clojure.java.io :as io]
            [jepsen.cli :as cli]
            [jepsen.core :as jepsen]
            [jepsen.store :as store]
            [sop.checker.bridge :as bridge]
            [sop.suite.analysis :as analysis]
            [sop.suite.cluster :as cluster]
            [sop.suite.flags :as flags]
            [sop.suite.remote :as remote]
            [sop.suite.shell :as shell]
            [sop.suite.summary :as summary]
            [sop.suite.test-map :refer [test-map]]
            [sop.suite.workload :refer [workloads]]))

(defn- build-binary! []
  (shell/run-aloud! "go" "build" "-o" "bin/sop" "./checker-go/cmd/sop")
  "bin/sop")

(defn- with-sop
  "Adds the model and the binary to sop's options, and tries them out before a run is spent on them."
  [{:keys [checker workload] :as options}]
  (if (= :stock checker)
    options
    (let [options (-> options
                      (update-in [:sop :model] #(or % (:model (workloads workload))))
                      (assoc-in [:sop :binary] (or (not-empty (System/getenv "SOP_BIN")) (build-binary!))))]
      (when-let [{:keys [cause error]} (bridge/foreseen-failure bridge/check (:sop options))]
        (shell/abort (if (= :rejected cause) 254 255) error))
      options)))

(defn- with-nodes [{:keys [docker? node-count] :as options}]
  (if docker?
    (let [containers (cluster/up!)]
      (assoc options :nodes (vec (take node-count (keys containers))), :remote (remote/remote containers)))
    options))

(defn- conclude!
  "Prints the outcome, and exits unless the test is valid."
  [{:keys [results] :as test}]
  (println (str "\n" (summary/text (:name test) (store/path test) results)))
  (when-not (true? (:valid? results))
    (System/exit (if (false? (:valid? results)) 1 2))))

(defn- run-tests! [options]
  (let [options (-> options with-sop with-nodes)]
    (dotimes [_ (:test-count options)]
      (conclude! (jepsen/run! (test-map options))))))

(defn- stored-test [which]
  (let [test (try (store/test (or (parse-long which) which))
                  (catch Exception e
                    (shell/abort 254 "Cannot load the stored run " which ": " e)))]
    (when-not (:history test)
      (shell/abort 254 "The run " which " has no history."))
    ;; Jepsen saves an analysis by the run's name and time, wherever it was loaded from.
    (when-not (or (parse-long which)
                  (= (.getCanonicalFile (io/file which)) (.getCanonicalFile (io/file (store/path test)))))
      (shell/abort 254 "To analyze " which ", move it to " (store/path test) "."))
    test))

(defn- analyze!
  "Checks a stored run again, with the sop options that it had and any given now."
  [options]
  (let [stored  (stored-test (:test options))
        options (-> options
                    (update :sop #(merge (:sop stored) %))
                    (assoc :workload (keyword (:workload stored)))
                    (with-sop))]
    (store/with-handle [test (assoc (dissoc stored :results) :checker (analysis/checker options))]
      (conclude! (jepsen/analyze! test)))))

(defn- command
  "Runs f on the options, and shows a foreseen error without a stack trace."
  [f]
  (fn [{:keys [options arguments]}]
    (try
      (when (seq arguments)
        (shell/abort 254 "Unexpected argument " (first arguments) "; see --help."))
      (f options)
      (catch clojure.lang.ExceptionInfo e
        (let [status (or (::shell/status (ex-data e)) (throw e))]
          (binding [*out* *err*] (println (ex-message e)))
          (System/exit status))))))

(def ^:private serve-on-loopback
  "Jepsen's own default would show every stored run to the whole network."
  (update (get (cli/serve-cmd) "serve") :opt-spec
          cli/merge-opt-specs [["-b" "--host HOST" "Address to bind to" :default "127.0.0.1"]]))

(def commands
  {"test"    {:opt-spec flags/test-flags
              :opt-fn   flags/parse-test
              :usage    (cli/test-usage)
              :run      (command run-tests!)}
   "analyze" {:opt-spec (into [cli/help-opt
                               ["-t" "--test RUN" "A run's folder, or its index; -1 is the latest" :default "-1"]]
                              flags/checking)
              :opt-fn   #(update % :options flags/gather-sop-options)
              :run      (command analyze!)}
   "serve"   serve-on-loopback})

(defn -main [& args]
  (cli/run! commands args))
