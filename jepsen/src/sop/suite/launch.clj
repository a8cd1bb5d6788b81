(ns sop.suite.launch
  "The entry point of `lein run`. It loads Jepsen only when it runs, so that a
  JDK that is too old for Jepsen gets one line and not a trace.")

(def ^:private needed-jdk 21)

(defn jdk-complaint
  "Calls load!, and says what to do if that fails on an old JDK. Class-file versions would not
  tell: those of Jepsen 0.3.11 are old, but its classes name interfaces that are new in 21."
  [running-jdk load!]
  (try (load!)
       nil
       (catch Throwable e
         (if (< running-jdk needed-jdk)
           (str "Jepsen needs JDK " needed-jdk " or later, and does not load on this JDK " running-jdk
                ". Install a newer one, and put it first on the PATH or name its java in JAVA_CMD.")
           (throw e)))))

(defn require-jepsen
  "Loads Jepsen, or says why not and exits."
  []
  (let [running-jdk (parse-long (re-find #"\d+$" (System/getProperty "java.specification.version")))]
    (when-let [complaint (jdk-complaint running-jdk #(require 'jepsen.cli 'jepsen.core))]
      (binding [*out* *err*] (println complaint))
      (System/exit 255))))

(defn -main [& args]
  (require-jepsen)
  (apply (requiring-resolve 'sop.suite.main/-main) args))
