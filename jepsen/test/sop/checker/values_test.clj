(ns sop.checker.values-test
  (:require [clojure.edn :as edn]
            [clojure.test :refer [are deftest is testing]]
            [sop.checker.bridge :as bridge]
            [sop.fixtures :refer [events real-binary seed soak]])
  (:import (java.math BigDecimal)
           (java.net URI)
           (java.nio ByteBuffer)
           (java.time Instant)
           (java.util ArrayList Collection Date HashMap HashSet Map Random UUID)))

(defrecord Point [x])
(defrecord Place [x])

(deftype Unhashed [n]
  Object
  (equals [_ other] (and (instance? Unhashed other) (= n (.-n ^Unhashed other))))
  (toString [_] "alike"))

(defn- leaves
  "Fresh values, among them many pairs that are equal and print differently, or the reverse."
  []
  [nil true false 0 1 (int 1) 1N (biginteger 1) -1 Long/MIN_VALUE (bigint 1e30) (.pow (biginteger 10) 5000)
   1/2 1M 1.00M 0.1M (BigDecimal. "1e9999") 0.0 -0.0 1.0 0.1 1e300 ##Inf ##-Inf
   "" "1" "nil" ":a" "a" "a\"\\" "\n" "\u0000" "é" "?" "\ud800" "\ud801" "\ud83d\ude00" "\u2028"
   \a \space \" \u0000 (char 0xd800)
   :a :a/b :a.b/c :1 :é :- :sop/value (keyword "rabbit@n1") (keyword "k" "1") (keyword nil "a/b") (keyword "")
   (keyword "a b") (keyword "a]") (keyword ":a") (keyword "a:")
   'a 'a/b '+ (symbol "nil") (symbol "1") (symbol "-1") (symbol ":a") (symbol "a b")
   {:sop/value ":rabbit@n1"} {:sop/bytes "01"}
   (UUID. 1 2) (Date. 0) (Date. 1) (Date. -15000000000000) (Date. Long/MAX_VALUE) (Instant/ofEpochMilli 0)
   (URI. "a") (ByteBuffer/wrap (byte-array [1])) (ByteBuffer/wrap (byte-array [2]))
   (Unhashed. 1) (Unhashed. 2) (Object.) (re-pattern "a") (int-array 1) String #'map])

(defn- pick [^Random random xs]
  (nth xs (.nextInt random (count xs))))

(defn- value
  "`shape` decides what the value holds, and `kind` which of several equal collections hold it."
  [^Random shape kind depth]
  (let [inner #(value shape kind (dec depth))
        items #(vec (repeatedly (.nextInt shape 3) inner))]
    (case (if (pos? depth) (.nextInt shape 6) 0)
      (0 1) (pick shape (leaves))
      2     ((pick kind [vec sequence #(into clojure.lang.PersistentQueue/EMPTY %)]) (items))
      3     (set (items))
      4     (into (pick kind [{} (hash-map)]) {(pick shape [:a 1 "a" (keyword "k" "1")]) (inner)})
      5     ((pick shape [->Point ->Place #(hash-map :x %)]) (inner)))))

(defn- random-pair [^Random random]
  (let [shape (.nextLong random)
        other (if (.nextBoolean random) shape (.nextLong random))]
    [(value (Random. shape) random 3) (value (Random. other) random 3)]))

(defn- write-then-read [pairs]
  (let [operations (mapcat (fn [k [written seen]] [[0 :write [k written]] [0 :read [k nil] {:value [k seen]}]])
                           (range) pairs)]
    (bridge/check (apply events operations) {:binary real-binary, :keys :tuple, :levels [:linearizable]})))

(defn- equal-in-sop?
  "Also requires that the verdict is plain EDN."
  [& pairs]
  (let [verdict (write-then-read pairs)]
    (is (= verdict (some-> verdict meta ::bridge/text edn/read-string)) (pr-str verdict))
    (:valid? verdict)))

(defn- holds-for [pairs]
  (let [{same true, different false} (group-by #(apply = %) pairs)]
    (is (true? (apply equal-in-sop? same)))
    (doseq [pair different]
      (is (false? (equal-in-sop? pair)) (pr-str pair)))))

(deftest random-values-are-equal-as-in-clojure
  (let [random (Random. seed)]
    (testing (str "SOP_SEED=" seed)
      (->> (repeatedly #(random-pair random))
           ;; Clojure's own sets cannot find an element that has no hash.
           (remove #(some (partial instance? Unhashed) (tree-seq coll? seq %)))
           (take (* 100 soak))
           (holds-for)))))

(deftest every-two-leaves-are-equal-as-in-clojure
  (let [values  (into (leaves) (leaves))
        classes (reduce (fn [found x] (if (some #(= x %) found) found (conj found x))) [] values)]
    (testing "equal ones"
      (is (true? (apply equal-in-sop? (for [a values, b values, :when (= a b)] [a b])))))
    (testing "unequal ones, as the keys that sop counts"
      (let [history (apply events (for [k classes] [0 :write [k 1]]))]
        (is (= (count classes)
               (get-in (bridge/check history {:binary real-binary, :keys :tuple}) [:stats :keys])))))
    (testing "in a counterexample"
      (is (false? (equal-in-sop? [classes :other]))))))

(deftest floats-and-java-collections
  (holds-for [[(float 0.5) 0.5] [(float 0.1) 0.1] [(float 0.1) (double (float 0.1))]
              [(Double/parseDouble "NaN") (Double/parseDouble "NaN")]
              [[1 2] (ArrayList. ^Collection (list 1 2))] [#{1} (HashSet. ^Collection (list 1))]
              [{:a 1} (HashMap. ^Map (hash-map :a 1))] [[1] #{1}]
              [(hash-map (float 0.5) :a, 0.5 :b) {0.5 :b}]]))

(deftest byte-arrays-are-equal-by-content
  (are [equal? other] (= equal? (equal-in-sop? [(byte-array [1 -1]) other]))
    true  (byte-array [1 -1])
    false (byte-array [1 1])
    false [1 -1]))

(deftest the-initial-value-is-spelled-as-the-history-is
  (are [valid? seen] (= valid? (:valid? (bridge/check (events [0 :read nil {:value seen}])
                                                      {:binary real-binary, :initial (Unhashed. 1)})))
    true  (Unhashed. 1)
    false (Unhashed. 2)))
