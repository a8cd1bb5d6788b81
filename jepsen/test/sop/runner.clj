(ns sop.runner
  "Runs the tests, or the reflection check, with or without Leiningen. Without
  Jepsen on the classpath it leaves out what needs Jepsen, and says so."
  (:require [clojure.java.io :as io]
            [clojure.stacktrace :refer [root-cause]]
            [clojure.string :as str]
            [clojure.test :as test])
  (:import (java.io File StringWriter)))

(defn- namespaces-in [root]
  (sort (for [^File file (file-seq (io/file root))
              :let [[_ path] (re-matches #".*?/(sop/.*)\.clj" (.getPath file))]
              :when path]
          (symbol (str/escape path {\/ \., \_ \-})))))

(defn- needs-clojars? [error]
  (and (not (io/resource "jepsen/core.clj"))
       (re-find #"^Could not locate (jepsen|knossos|avout|dom_top|clojure/tools/(cli|logging))"
                (str (ex-message (root-cause error))))))

(defn- load-all!
  "Returns the namespaces that could be loaded."
  [namespaces]
  (let [loaded? (fn [namespace]
                  (try (require namespace)
                       true
                       (catch Exception e
                         (if (needs-clojars? e) false (throw e)))))
        {loaded true, skipped false} (group-by loaded? namespaces)]
    (when skipped
      (println "Left out, for want of Jepsen and Avout:" (str/join " " skipped)))
    loaded))

(defn- tests-pass? [wanted?]
  (let [tests (->> (load-all! (filter #(str/ends-with? % "-test") (namespaces-in "jepsen/test")))
                   (mapcat (comp vals ns-interns))
                   (filter #(and (:test (meta %)) (wanted? (meta %)))))]
    (binding [test/*report-counters* (ref test/*initial-report-counters*)]
      (test/test-vars tests)
      (test/do-report (assoc @test/*report-counters* :type :summary))
      (and (seq tests) (test/successful? @test/*report-counters*)))))

(defn- free-of-reflection? []
  (let [log      (StringWriter.)
        loaded   (binding [*warn-on-reflection* true, *err* log]
                   (load-all! (namespaces-in "jepsen/src")))
        warnings (filter #(str/includes? % "warning, sop/") (str/split-lines (str log)))]
    (run! println warnings)
    (println (count warnings) "reflection warnings in" (count loaded) "namespaces.")
    (empty? warnings)))

(defn- cluster-starts? []
  (try ((requiring-resolve 'sop.suite.cluster/up!))
       (catch clojure.lang.ExceptionInfo e (println (ex-message e)))))

(defn -main [part]
  (System/exit (if (case part
                     "unit"       (tests-pass? (complement :cluster))
                     "up"         (cluster-starts?)
                     "cluster"    (tests-pass? :cluster)
                     "reflection" (free-of-reflection?))
                 0
                 1)))
